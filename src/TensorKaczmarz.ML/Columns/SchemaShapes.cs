using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Describes the columns that an estimator will add, before it is fitted.</summary>
internal static class SchemaShapes
{
    private static readonly Lazy<MLContext> Context = new(() => new MLContext());

    /// <summary>The schema shape with new columns, which replace any of the same name.</summary>
    public static SchemaShape With(SchemaShape schema, IEnumerable<(string Name, DataViewType Type)> columns)
    {
        SchemaShape.Column[] added = [.. columns.Select(column => Describe(column.Name, column.Type))];
        IEnumerable<SchemaShape.Column> kept = schema.Where(old => added.All(column => column.Name != old.Name));
        return new SchemaShape([.. kept, .. added]);
    }

    /// <summary>A stand-in type for a column of an unfitted pipeline: a scalar or a vector, as its source is.</summary>
    public static DataViewType Like(SchemaShape.Column source, NumberDataViewType item) =>
        source.Kind == SchemaShape.Column.VectorKind.Scalar ? item : AnyVector(item);

    /// <summary>A stand-in for a vector of fixed size. A schema shape does not record the size, so any will do.</summary>
    public static DataViewType AnyVector(NumberDataViewType item) => new VectorDataViewType(item, 1);

    private static SchemaShape.Column Describe(string name, DataViewType type)
    {
        bool isDouble = Schemas.ItemType(type) == NumberDataViewType.Double;
        if (type is VectorDataViewType)
        {
            return isDouble ? Describe<VBuffer<double>>(name, type) : Describe<VBuffer<float>>(name, type);
        }

        return isDouble ? Describe<double>(name, type) : Describe<float>(name, type);
    }

    // SchemaShape.Column has no public constructor, but a custom mapping will describe any output it is told to have.
    private static SchemaShape.Column Describe<T>(string name, DataViewType type)
    {
        SchemaDefinition definition = SchemaDefinition.Create(typeof(Holder<T>));
        definition[0].ColumnName = name;
        definition[0].ColumnType = type;

        TransformsCatalog transforms = Context.Value.Transforms;
        var mapping = transforms.CustomMapping<Nothing, Holder<T>>((_, _) => { }, null, outputSchemaDefinition: definition);
        SchemaShape described = mapping.GetOutputSchema(new SchemaShape([]));
        return described[0];
    }

    private sealed class Nothing;

    private sealed class Holder<T>
    {
        public T? Value { get; set; }
    }
}
