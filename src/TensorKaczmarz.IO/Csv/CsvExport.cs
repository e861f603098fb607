namespace TensorKaczmarz.IO;

/// <summary>Writes a table that did not come from a CSV file: with commas, or with tabs under the name <c>.tsv</c>.</summary>
internal static class CsvExport
{
    public static IReadOnlyList<string> Write(RowSource rows, OutputFile output)
    {
        char separator = FileName.EndsIn(output.Path, ".tsv") ? '\t' : ',';
        output.Write(stream => Write(rows, stream, separator));
        return [];
    }

    private static void Write(RowSource rows, Stream stream, char separator)
    {
        using var writer = new CsvWriter(stream, separator);
        TableColumn[] columns = [.. rows.Columns];
        foreach (TableColumn column in columns)
        {
            writer.WriteText(column.Name);
        }

        writer.EndRow();
        while (rows.MoveNext())
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (columns[i].Type == typeof(double))
                {
                    writer.WriteNumber(rows.Number(i));
                }
                else
                {
                    writer.WriteText(CellText.Of(rows.Value(i)));
                }
            }

            writer.EndRow();
        }
    }
}
