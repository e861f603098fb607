using System.Text.Json;
using System.Text.Json.Nodes;

namespace TensorKaczmarz.IO;

/// <summary>
/// Writes a Parquet file again, in the same row groups, with new values in some columns. The others are copied byte for byte.
/// A column of floats stays one, and any other becomes a column of doubles.
/// </summary>
internal static class ParquetReplacing
{
    private const string PandasKey = "pandas";

    // Each is another copy of the schema, which its readers can do without, and which must not contradict the file.
    private static readonly string[] OtherSchemas =
        ["org.apache.spark.sql.parquet.row.metadata", "parquet.avro.schema", "avro.schema"];

    /// <summary>Returns the notes.</summary>
    public static IReadOnlyList<string> Write(
        string path,
        ParquetFooter own,
        ParquetColumn[] columns,
        AddedColumns values,
        OutputFile output
    )
    {
        ColumnBatch[] batches = [.. columns.Select(BatchFor)];
        Dictionary<int, int> replacedLeaves = columns.Index().ToDictionary(one => one.Item.Field.Leaf, one => one.Index);
        using FileStream source = InputFile.OpenRaw(path);
        ParquetExport.Assemble(output, file =>
        {
            foreach (ParquetGroup group in own.Groups)
            {
                List<MemoryStream> pages = ParquetExport.EncodePages(values, batches, group.Rows);
                ParquetChunk[][] encoded = [.. pages.Select(page => ParquetFooter.Read(page).Groups[0].Chunks)];
                for (int leaf = 0; leaf < group.Chunks.Length; leaf++)
                {
                    if (replacedLeaves.TryGetValue(leaf, out int column))
                    {
                        ParquetChunk old = group.Chunks[leaf];
                        file.JoinChunks([.. pages.Select((page, i) => ((Stream)page, Renamed(encoded[i][column], old)))]);
                    }
                    else
                    {
                        file.CopyChunk(source, group.Chunks[leaf]);
                    }
                }

                file.EndGroup(group.Rows);
            }

            values.MoveInStep(tableHasRow: false);
            Finish(file, own, columns, batches);
        });

        string[] widened = [.. columns.Where(IsWidened).Select(column => $"'{column.Shown.Name}'")];
        return widened is [] ? [] : [$"The new values need not be whole, so {string.Join(", ", widened)} became doubles."];
    }

    private static bool IsFloat(ParquetColumn column) => column.Shown.Type == typeof(float);

    private static bool IsWidened(ParquetColumn column) => !IsFloat(column) && column.Shown.Type != typeof(double);

    private static ColumnBatch BatchFor(ParquetColumn column) =>
        IsFloat(column) ? new FloatBatch(column.Shown.Name) : new DoubleBatch(column.Shown.Name);

    // A file may have a blank or a repeated name, under which the encoder could not have written it.
    private static ParquetChunk Renamed(ParquetChunk chunk, ParquetChunk old)
    {
        chunk.Meta[MetaField.Path] = old.Meta[MetaField.Path];
        return chunk;
    }

    private static void Finish(ParquetAssembler file, ParquetFooter own, ParquetColumn[] columns, ColumnBatch[] batches)
    {
        ThriftStruct[] schema = [.. own.Schema];
        ThriftStruct[] elements = batches is [] ? [] : ParquetExport.FooterOf(batches).Schema[1..];
        foreach ((ParquetColumn column, ThriftStruct element) in columns.Zip(elements))
        {
            element[SchemaField.Name] = column.Field.Element[SchemaField.Name];
            element[SchemaField.Id] = column.Field.Element[SchemaField.Id];
            schema[Array.IndexOf(own.Schema, column.Field.Element)] = element;
        }

        ThriftStruct root = own.Root.Without();
        root[FileField.KeyValues] = ThriftList.Of(Pairs(own, columns));
        file.Finish(root, schema);
    }

    private static List<ThriftStruct> Pairs(ParquetFooter own, ParquetColumn[] columns)
    {
        HashSet<string> widened = [.. columns.Where(IsWidened).Select(column => column.Field.Name)];
        ThriftStruct[] all = own.Root.Structs(FileField.KeyValues);
        ThriftStruct[] old = [.. all.Where(pair => pair[PairField.Key] is byte[] && pair[PairField.Value] is byte[])];
        List<ThriftStruct> pairs = [.. old.Select(pair => BesideArrow(pair, widened)).OfType<ThriftStruct>()];
        if (old.FirstOrDefault(pair => pair.Text(PairField.Key) == ArrowSchema.Key) is not { } arrow)
        {
            return pairs;
        }

        ArrowField[] fields =
        [
            .. from column in columns
            select new ArrowField(Array.IndexOf(own.Fields, column.Field), column.Field.Name, IsFloat(column)),
        ];
        (byte[], byte[])[]? texts = widened.Count == 0 ? null : [.. pairs.Select(BytesOf)];
        string? schema = ArrowSchema.With(arrow.Text(PairField.Value), own.Fields.Length, fields, texts);
        return schema is null ? pairs : [.. pairs, Pair(ArrowSchema.Key, schema)];
    }

    // Null for Arrow's schema, and for a pair that has to go.
    private static ThriftStruct? BesideArrow(ThriftStruct pair, HashSet<string> widened)
    {
        string key = pair.Text(PairField.Key);
        if (key == ArrowSchema.Key || (widened.Count > 0 && OtherSchemas.Contains(key)))
        {
            return null;
        }

        if (key != PandasKey || widened.Count == 0)
        {
            return pair;
        }

        return AsDoublesInPandas(pair.Text(PairField.Value), widened) is string record ? Pair(key, record) : null;
    }

    private static (byte[], byte[]) BytesOf(ThriftStruct pair) =>
        (pair.Get<byte[]>(PairField.Key), pair.Get<byte[]>(PairField.Value));

    private static ThriftStruct Pair(string key, string value) => new() { [PairField.Key] = key, [PairField.Value] = value };

    // pandas would cast the column back to the type that it recorded. Null stands for a record that it could not read either.
    private static string? AsDoublesInPandas(string json, HashSet<string> names)
    {
        try
        {
            JsonNode? record = JsonNode.Parse(json);
            foreach (JsonObject column in record?["columns"]?.AsArray().OfType<JsonObject>() ?? [])
            {
                if (names.Contains((column["field_name"] ?? column["name"])?.ToString() ?? ""))
                {
                    column["pandas_type"] = "float64";
                    column["numpy_type"] = "float64";
                    column["metadata"] = null;
                }
            }

            return record?.ToJsonString();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
