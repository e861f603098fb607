using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Runtime;
using TensorKaczmarz.ML;

[assembly: IgnoresAccessChecksTo("Microsoft.ML.Core")]
[assembly: LoadableClass(
    typeof(TensorTransformer),
    typeof(MLNetInternals),
    null,
    typeof(SignatureLoadModel),
    "TensorKaczmarz transformer",
    MLNetInternals.Signature
)]

namespace TensorKaczmarz.ML;

/// <summary>
/// The only code that touches ML.NET's internals, since no public route saves fitted state or reaches a catalog's log.
/// The bytes it passes along are <see cref="ModelFormat"/>'s, so a saved model does not depend on them.
/// </summary>
internal static class MLNetInternals
{
    /// <summary>Saved models name their loader by this.</summary>
    public const string Signature = "TensorKaczmarzModel";

    private static VersionInfo Version =>
        new(
            modelSignature: "TKZMODEL",
            verWrittenCur: 0x00010001,
            verReadableCur: 0x00010001,
            verWeCanReadBack: 0x00010001,
            loaderSignature: Signature,
            loaderAssemblyName: typeof(MLNetInternals).Assembly.GetName().Name
        );

    public static void Save(ModelSaveContext context, TensorTransformer transformer)
    {
        context.CheckAtModel();
        context.SetVersionInfo(Version);
        context.Writer.Flush();
        transformer.Save(context.Writer.BaseStream);
    }

    /// <summary>ML.NET finds this by its name and its parameters.</summary>
    public static TensorTransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Version);
        return TensorTransformer.Load(context.Reader.BaseStream, environment);
    }

    /// <summary>The context that a catalog belongs to.</summary>
    public static IHostEnvironment? EnvironmentOf(TransformsCatalog catalog) =>
        typeof(TransformsCatalog)
            .GetProperties(BindingFlags.Instance | BindingFlags.NonPublic)
            .FirstOrDefault(property => property.PropertyType == typeof(IHostEnvironment))
            ?.GetValue(catalog) as IHostEnvironment;
}
