using System.Text.Json;
using System.Text.Json.Serialization;

namespace TensorKaczmarz.Jobs;

/// <summary>One piece of work on files, as plain data. Doing it twice does no harm.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "request")]
[JsonDerivedType(typeof(PlanFit), "plan fit")]
[JsonDerivedType(typeof(MeasureReach), "measure reach")]
[JsonDerivedType(typeof(GatherShard), "gather")]
[JsonDerivedType(typeof(SaveModel), "save model")]
[JsonDerivedType(typeof(PlanRestore), "plan restore")]
[JsonDerivedType(typeof(RestoreFiles), "restore")]
internal abstract record WorkRequest
{
    /// <exception cref="InvalidDataException">The text is not one of the requests above.</exception>
    public static WorkRequest Parse(string text)
    {
        try
        {
            return JsonSerializer.Deserialize(text, WireFormat.Default.WorkRequest) ?? throw new JsonException("It is empty.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InvalidDataException($"The request is not understood: {error.Message}", error);
        }
    }

    public string ToText() => JsonSerializer.Serialize(this, WireFormat.Default.WorkRequest);

    public virtual Load Weight() => Load.Light;

    /// <summary>The file that a failure is to be blamed on, if there is one.</summary>
    public virtual string? Subject() => null;

    /// <summary>The file that it writes, if there is one.</summary>
    public virtual string? Target() => null;

    /// <summary>Whether it takes up a run that was cut short.</summary>
    public virtual bool IsRerun() => false;

    public abstract Message Run(Storage storage, CancellationToken token);
}

/// <summary>How much of a worker a request takes.</summary>
internal enum Load
{
    Light,
    OneCore,
    EveryCore,
}
