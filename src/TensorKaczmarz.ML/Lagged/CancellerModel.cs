using Microsoft.ML;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>All that a noise canceller starts from, and its saved form.</summary>
/// <param name="Outputs">The columns that it writes.</param>
/// <param name="Columns">With the references as inputs and the primaries as labels.</param>
/// <param name="Setup">Its filter.</param>
internal sealed record CancellerModel(string[] Outputs, FilterColumns Columns, CancellerSetup Setup)
{
    public string[] References => [.. Columns.Inputs.Select(column => column.Name)];

    public string[] Primaries => [.. Columns.Labels.Select(column => column.Name)];

    public static void RequireNames(string[] outputs, string[] references, string[] primaries)
    {
        if (primaries.FirstOrDefault(references.Contains) is string both)
        {
            throw new ArgumentException($"Column '{both}' is both a reference and a primary, so it would cancel itself.");
        }

        ColumnNames.RequireOneEach(outputs, primaries, "primary");
    }

    /// <summary>The columns of a row, in the order in which a canceller takes them.</summary>
    public static DataViewSchema.Column[] Find(DataViewSchema schema, string[] references, string[] primaries) =>
        [
            .. Schemas.Find(schema, references, "reference", allowIntegers: true),
            .. Schemas.Find(schema, primaries, "primary", allowIntegers: true),
        ];

    public static CancellerModel Read(PayloadReader reader)
    {
        var shape = new LagShape(reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt());
        double forgetting = reader.ReadNumber();
        RowFilter? start = reader.ReadFlag() ? reader.ReadRowFilter(reader.ReadTensor()) : null;
        PayloadReader.Require(start is null || start.Shape == shape, "the filter that it starts from");

        var columns = FilterColumns.Read(reader, shape.Inputs, shape.Outputs);
        string[] outputs = ColumnNames.Checked(reader.ReadList(reader.ReadText), "outputs");
        var model = new CancellerModel(outputs, columns, CancellerSetup.Of(shape, forgetting, start));
        RequireNames(outputs, model.References, model.Primaries);
        return model;
    }

    public void Write(PayloadWriter writer)
    {
        writer.Write(Setup.Shape.Inputs);
        writer.Write(Setup.Shape.Outputs);
        writer.Write(Setup.Shape.Past);
        writer.Write(Setup.Shape.Future);
        writer.Write(Setup.Forgetting);
        writer.Write(Setup.Start is not null);
        if (Setup.Start is { } start)
        {
            writer.WriteTensor(start.ToTensor());
            writer.WriteRowFilter(start);
        }

        Columns.Write(writer);
        writer.WriteList(Outputs, writer.WriteText);
    }
}
