namespace TensorKaczmarz.IO;

/// <summary>Picks a table's reader by the file's contents, and its writer by the output's name.</summary>
internal static class TableFormats
{
    /// <summary>Opens the named columns, or every column of numbers if <paramref name="columnNames"/> is null.</summary>
    /// <remarks>A group column goes only with named columns, and comes after them.</remarks>
    public static TableFile Open(string path, string[]? columnNames, CsvOptions? options, string? groupName)
    {
        if (ParquetSignature.Matches(path))
        {
            return new ParquetTable(path, columnNames, groupName);
        }

        if (EdfTable.Claims(path))
        {
            return OpenRecording(names => EdfTable.Read(path, names), columnNames, groupName);
        }

        if (WfdbTable.Claims(path))
        {
            return OpenRecording(names => WfdbTable.Read(path, names), columnNames, groupName);
        }

        WfdbTable.RequireNotSignalFile(path);
        RequireNotArrays(path);
        return new CsvTable(path, columnNames, options ?? new CsvOptions(), groupName);
    }

    /// <summary>The format that a name asks for, or null if it asks for none.</summary>
    public static TableFormat? NamedBy(string path)
    {
        if (ParquetSignature.IsNamed(path))
        {
            return TableFormat.Parquet;
        }

        if (FileName.EndsIn(path, ".csv") || FileName.EndsIn(path, ".tsv") || FileName.EndsIn(path, ".txt"))
        {
            return TableFormat.Csv;
        }

        if (FileName.EndsIn(path, ".edf"))
        {
            return TableFormat.Edf;
        }

        if (FileName.EndsIn(path, ".bdf"))
        {
            return TableFormat.Bdf;
        }

        return null;
    }

    /// <summary>Writes rows of any origin, and returns the notes on what the format could not keep.</summary>
    public static IReadOnlyList<string> Write(TableFormat format, RowSource rows, OutputFile output) =>
        format switch
        {
            TableFormat.Csv => [.. CsvExport.Write(TimedRows.Of(rows), output), .. NotesOnHeader(rows)],
            TableFormat.Edf => EdfExport.Write(rows, EdfKind.Edf, output),
            TableFormat.Bdf => EdfExport.Write(rows, EdfKind.Bdf, output),
            TableFormat.Parquet => [.. ParquetExport.Write(TimedRows.Of(rows), output), .. NotesOnHeader(rows)],
            _ => throw new ArgumentException($"{output.Path}: a table cannot be written as {format}."),
        };

    // The signal that marks the groups is opened with the others, since it must share their rate.
    private static RecordingTable OpenRecording(Func<string[]?, RecordingTable> read, string[]? columnNames, string? groupName)
    {
        if (groupName is null)
        {
            return read(columnNames);
        }

        RecordingTable recording = read([.. columnNames ?? [], groupName]);
        recording.EndsWithGroup = true;
        return recording;
    }

    /// <summary>What a format of bare columns has no place for.</summary>
    private static IEnumerable<string> NotesOnHeader(RowSource rows)
    {
        TableColumn[] measured = [.. rows.Columns.Where(column => column.Unit != "")];
        if (measured.Length > 0)
        {
            string units = Phrases.List(measured.Select(column => column.Unit).Distinct());
            yield return $"Left out the units of {Phrases.Count(measured.Length, "column")} ({units}).";
        }

        if (rows.Start is DateTime start && start != EdfHeaderWriter.UnknownStart)
        {
            yield return FormattableString.Invariant($"Left out the start, {start:yyyy-MM-dd HH:mm:ss}: times count from 0.");
        }
    }

    // These start with text, and few of their bytes may be control codes.
    private static void RequireNotArrays(string path)
    {
        byte[] head = InputFile.Head(path, MatHeader.Length);
        if (MatHeader.Of(head) is not null || head.AsSpan().StartsWith(NpyArray.Magic))
        {
            throw new InvalidDataException($"{path}: This holds arrays, not named columns. Save them as CSV or Parquet.");
        }
    }
}
