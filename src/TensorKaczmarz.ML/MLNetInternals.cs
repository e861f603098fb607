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

    // The version in ML.NET's own header. The payload that follows has a version of its own.
    private const uint EntryVersion = 0x00010001;

    private static VersionInfo Version =>
        new(
            modelSignature: "TKZMODEL",
            verWrittenCur: EntryVersion,
            verReadableCur: EntryVersion,
            verWeCanReadBack: EntryVersion,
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
        return TransformerLoader.Load(context.Reader.BaseStream, environment);
    }

    /// <summary>The context that a catalog belongs to.</summary>
    public static IHostEnvironment? EnvironmentOf(TransformsCatalog catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        PropertyInfo[] properties = typeof(TransformsCatalog).GetProperties(BindingFlags.Instance | BindingFlags.NonPublic);
        PropertyInfo? environment = properties.FirstOrDefault(property => property.PropertyType == typeof(IHostEnvironment));
        return environment?.GetValue(catalog) as IHostEnvironment;
    }
}
