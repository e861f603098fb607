using System.Text.Json.Serialization;

namespace TensorKaczmarz.Jobs;

/// <summary>Everything that can be sent. The readers are generated at build time, so no message can name a type.</summary>
[JsonSourceGenerationOptions(
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(WorkRequest))]
[JsonSerializable(typeof(int))]
[JsonSerializable(typeof(FitPlan))]
[JsonSerializable(typeof(ShardFacts))]
[JsonSerializable(typeof(RestorePlan))]
[JsonSerializable(typeof(ItemReply[]))]
internal sealed partial class WireFormat : JsonSerializerContext;
