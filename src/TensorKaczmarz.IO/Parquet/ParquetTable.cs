using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>A table in a Parquet file. Writing it again copies each of its columns byte for byte.</summary>
internal sealed class ParquetTable : TableFile
{
    private readonly string path;
    private readonly ParquetFooter footer;
    private readonly ParquetColumn[] columns;
    private readonly SampleCounts infinite;

    public ParquetTable(string path, string[]? columnNames, string? groupName)
    {
        this.path = path;
        footer = InputFile.Read(path, ReadFooter);
        ColumnNames = [.. footer.Fields.Select(field => field.Name)];
        try
        {
            string[] names = ColumnNaming.Unique(ColumnNames);
            columns = [.. footer.Fields.Zip(names).Where(pair => !pair.First.IsNested).Select(ColumnOf)];
            infinite = new SampleCounts(columns.Length);
            View = columnNames is null
                ? ViewOfNumbers([.. columns.Select(column => column.Shown)], footer.Rows)
                : ViewOf(columnNames, groupName);
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    public override IReadOnlyList<string> ColumnNames { get; }

    public override IDataView View { get; }

    public override IReadOnlyList<string> Notes
    {
        get
        {
            IEnumerable<ParquetColumn> lossy = columns.Where(column => column.Kind.Loss is not null);
            List<string> notes = [.. lossy.Select(column => $"{path}: column '{column.Shown.Name}' {column.Kind.Loss}.")];
            string[] nested = [.. footer.Fields.Where(top => top.IsNested).Select(top => top.Name)];
            if (nested.Length > 0)
            {
                string counted = Phrases.Count(nested.Length, "nested column");
                notes.Add($"{path}: skipped {counted} ({string.Join(", ", nested)}), which only a copy in Parquet keeps.");
            }

            if (infinite.Describe(columns.Select(column => column.Shown.Name)) is string samples)
            {
                notes.Add($"{path}: read as missing {samples} of infinite size.");
            }

            return notes;
        }
    }

    private protected override TableFormat Format => TableFormat.Parquet;

    internal override int PlaceOf(string name) => PlaceOfNumbers(name);

    private protected override RowSource OpenRows() => new ParquetRows(path, footer, columns, infinite);

    private protected override TableFormat FormatForOtherName(string outputPath)
    {
        string ending = Path.GetExtension(outputPath);
        if (ending != "" && !FileName.EndsIn(path, ending))
        {
            throw new ArgumentException($"{outputPath}: this table is written as .parquet, .csv, .tsv, .txt, .edf or .bdf.");
        }

        return Format;
    }

    private protected override IReadOnlyList<string> WriteOwnFormat(OutputFile output, AddedColumns added)
    {
        ParquetExport.WriteWithColumns(path, footer, added, output);
        return [];
    }

    private protected override IReadOnlyList<string> ReplaceInOwnFormat(
        OutputFile output,
        (TableFile Table, ReplacedColumns Columns)[] replaced
    )
    {
        (int[] places, AddedColumns values) = replaced[0].Columns;
        return ParquetReplacing.Write(path, footer, [.. places.Select(place => columns[place])], values, output);
    }

    private static ParquetFooter ReadFooter(Stream file)
    {
        ParquetFooter footer = ParquetFooter.Read(file);
        ParquetField? flat = footer.Fields.FirstOrDefault(field => !field.IsNested);
        if (flat is null)
        {
            throw new InvalidDataException("Every column is nested. Flatten the table first.");
        }

        // A user of the view may allocate by its count of rows. More rows than bits are believed only if pages hold them.
        if (footer.Rows > 8 * file.Length)
        {
            foreach (ParquetGroup group in footer.Groups)
            {
                new ChunkPages(file, group.Chunks[flat.Leaf], isOptional: false).ReadToEnd();
            }
        }

        return footer;
    }

    private static ParquetColumn ColumnOf((ParquetField Field, string Name) named)
    {
        ColumnKind kind = ColumnKinds.Of(named.Field.Element);
        return new ParquetColumn(new TableColumn(named.Name, kind.Type), named.Field, kind);
    }

    private RowView ViewOf(string[] names, string? groupName)
    {
        int[] cells = [.. names.Select(PlaceOfNumbers)];
        if (groupName is not null)
        {
            names = [.. names, groupName];
            cells = [.. cells, PlaceOfFlat(groupName)];
        }

        return new RowView(names, cells, OpenRows, ReportProgress, footer.Rows) { EndsWithGroup = groupName is not null };
    }

    private int PlaceOfFlat(string name)
    {
        ParquetField field = footer.Fields[ColumnNaming.IndexOf(ColumnNames, name)];
        if (field.IsNested)
        {
            throw new InvalidDataException($"Column '{field.Name}' is nested. Flatten it into columns of numbers first.");
        }

        return Array.FindIndex(columns, column => column.Field == field);
    }

    private int PlaceOfNumbers(string name)
    {
        int place = PlaceOfFlat(name);
        ParquetField field = columns[place].Field;
        if (!columns[place].Kind.GivesNumbers)
        {
            throw new InvalidDataException($"Column '{field.Name}' holds {columns[place].Kind.Type.Name}, not numbers.");
        }

        return place;
    }
}
