using Parquet;
using Parquet.Schema;

namespace TensorKaczmarz.IO;

/// <summary>
/// Writes Parquet. Parquet.Net encodes the new columns of each row group as a file in memory, and their chunks are copied from
/// there, beside any that an input already had.
/// </summary>
internal static class ParquetExport
{
    private const int CellsInGroup = 1 << 20;
    private const int LeastRowsInGroup = 1 << 14;
    private const int RowsInPage = 1 << 13;

    /// <summary>Writes a table that did not come from a Parquet file.</summary>
    public static IReadOnlyList<string> Write(RowSource rows, OutputFile output)
    {
        if (rows.Columns.Count == 0)
        {
            throw new ArgumentException($"{output.Path}: a Parquet file needs a column.");
        }

        ColumnBatch[] batches = [.. rows.Columns.Select(ColumnBatch.For)];
        int rowsInGroup = Math.Max(LeastRowsInGroup, CellsInGroup / batches.Length);
        Assemble(output, file =>
        {
            int count;
            do
            {
                count = Gather(rows, batches, rowsInGroup);
                if (count > 0)
                {
                    WriteGroup(file, [Encode(batches)], count);
                }
            } while (count == rowsInGroup);

            ParquetFooter empty = FooterOf(batches);
            file.Finish(empty.Root, empty.Schema);
        });
        return [.. batches.SelectMany(batch => batch.Notes)];
    }

    /// <summary>Writes a Parquet file again, in the same row groups, with more columns.</summary>
    public static void WriteWithColumns(string path, ParquetFooter own, AddedColumns added, OutputFile output)
    {
        ColumnBatch[] batches = [.. added.Names.Select(name => new DoubleBatch(name))];
        using FileStream source = InputFile.OpenRaw(path);
        Assemble(output, file =>
        {
            foreach (ParquetGroup group in own.Groups)
            {
                List<MemoryStream> pages = EncodePages(added, batches, group.Rows);
                foreach (ParquetChunk chunk in group.Chunks)
                {
                    file.CopyChunk(source, chunk);
                }

                WriteGroup(file, pages, group.Rows);
            }

            added.MoveInStep(tableHasRow: false);
            FinishWidened(file, own, batches.Length == 0 ? [] : FooterOf(batches).Schema[1..]);
        });
    }

    /// <summary>The next rows as files in memory. A row group may have millions, so they are kept only compressed.</summary>
    public static List<MemoryStream> EncodePages(AddedColumns added, ColumnBatch[] batches, long rows)
    {
        List<MemoryStream> pages = [];
        for (long left = rows; left > 0; left -= RowsInPage)
        {
            Gather(added, batches, Math.Min(left, RowsInPage));
            pages.AddRange(batches.Length == 0 ? [] : [Encode(batches)]);
        }

        return pages;
    }

    public static void Assemble(OutputFile output, Action<ParquetAssembler> write)
    {
        if (output.Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{output.Path}: Parquet has its own compression. Leave out .gz.");
        }

        output.Write(stream =>
        {
            using var file = new ParquetAssembler(stream);
            write(file);
        });
    }

    private static int Gather(RowSource rows, ColumnBatch[] batches, int most)
    {
        int count = 0;
        for (; count < most && rows.MoveNext(); count++)
        {
            for (int column = 0; column < batches.Length; column++)
            {
                batches[column].Add(rows, column);
            }
        }

        return count;
    }

    private static void Gather(AddedColumns added, ColumnBatch[] batches, long rows)
    {
        for (long row = 0; row < rows; row++)
        {
            added.MoveInStep(tableHasRow: true);
            ReadOnlySpan<double> values = added.ReadRow();
            for (int column = 0; column < batches.Length; column++)
            {
                ((INumberBatch)batches[column]).Add(values[column]);
            }
        }
    }

    /// <summary>Ends a row group with the columns of some files in memory, each of which holds its next rows.</summary>
    private static void WriteGroup(ParquetAssembler file, List<MemoryStream> parts, long rows)
    {
        ParquetChunk[][] chunks = [.. parts.Select(part => ParquetFooter.Read(part).Groups[0].Chunks)];
        int columns = chunks.FirstOrDefault([]).Length;
        for (int column = 0; column < columns; column++)
        {
            file.JoinChunks([.. parts.Select((part, i) => ((Stream)part, chunks[i][column]))]);
        }

        file.EndGroup(rows);
    }

    private static MemoryStream Encode(ColumnBatch[] batches)
    {
        using MemoryStream grown = EncodeAsync(batches, withRows: true).GetAwaiter().GetResult();
        return new MemoryStream(grown.ToArray());
    }

    /// <summary>The footer of a file with these columns and no rows.</summary>
    public static ParquetFooter FooterOf(ColumnBatch[] batches)
    {
        using MemoryStream encoded = EncodeAsync(batches, withRows: false).GetAwaiter().GetResult();
        return ParquetFooter.Read(encoded);
    }

    // A stream in memory never waits, so this is done before it returns.
    private static async Task<MemoryStream> EncodeAsync(ColumnBatch[] batches, bool withRows)
    {
        var stream = new MemoryStream();
        var schema = new ParquetSchema(batches.Select(batch => batch.Field));
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream).ConfigureAwait(false);
        if (withRows)
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach (ColumnBatch batch in batches)
            {
                await batch.FlushAsync(group).ConfigureAwait(false);
            }
        }

        return stream;
    }

    private static void FinishWidened(ParquetAssembler file, ParquetFooter own, ThriftStruct[] added)
    {
        ThriftStruct top = own.Schema[0].Without();
        top[SchemaField.Children] = own.Fields.Length + added.Length;

        string[] names = [.. added.Select(element => element.Text(SchemaField.Name))];
        ThriftStruct root = own.Root.Without();
        root[FileField.KeyValues] = ThriftList.Of(WidenedPairs(own, names));
        if (root[FileField.ColumnOrders] is not null)
        {
            var byType = new ThriftStruct { [1] = new ThriftStruct() };
            root[FileField.ColumnOrders] = ThriftList.Of([.. root.Structs(FileField.ColumnOrders), .. added.Select(_ => byType)]);
        }

        file.Finish(root, [top, .. own.Schema[1..], .. added]);
    }

    // Arrow's schema must list every column, or else go. The other pairs, such as pandas's record of its index, stay as they are.
    private static IEnumerable<ThriftStruct> WidenedPairs(ParquetFooter own, string[] names)
    {
        foreach (ThriftStruct pair in own.Root.Structs(FileField.KeyValues))
        {
            if (pair[PairField.Key] is not byte[] || pair[PairField.Value] is not byte[])
            {
                continue;
            }

            if (pair.Text(PairField.Key) != ArrowSchema.Key)
            {
                yield return pair;
            }
            else if (ArrowSchema.Widened(pair.Text(PairField.Value), own.Fields.Length, names) is string schema)
            {
                yield return new ThriftStruct { [PairField.Key] = ArrowSchema.Key, [PairField.Value] = schema };
            }
        }
    }
}
