namespace TensorKaczmarz.IO;

/// <summary>A MAT-file of version 5, as <c>save -v6</c> and <c>-v7</c> write: a header, and one variable after another.</summary>
internal sealed class Mat5Store : VariableStore
{
    private const int DeepestStruct = 32;
    private const long MostInflatedToList = 1 << 28;

    private readonly Stream file;
    private readonly List<Variable> variables = [];
    private readonly List<MatElement> elements = [];

    public Mat5Store(Stream file, MatHeader header)
    {
        this.file = file;
        Header = header;
        long start = MatHeader.Length;
        while (start < file.Length)
        {
            using MatReader reader = Open(start);
            var array = MatArray.ReadHeader(reader);
            elements.Add(new MatElement(array.Name, start, reader.StoredLength, reader.IsCompressed));
            Limits.RequireFewVariables(elements.Count);

            // The unnamed one holds the contents of objects and function handles.
            if (array.Name != "")
            {
                variables.Add(Describe(array, start, reader, reader.End));
            }

            start += reader.IsCompressed ? reader.StoredLength : MatTag.Padded(reader.StoredLength);
        }
    }

    public override string Format => "MATLAB";

    public override IReadOnlyList<Variable> Variables => variables;

    public MatHeader Header { get; }

    public IReadOnlyList<MatElement> Elements => elements;

    /// <summary>Copies a variable byte for byte, so even those that cannot be read are kept.</summary>
    public void Copy(MatElement element, Stream target)
    {
        new StreamWindow(file, element.Start, element.Length).CopyTo(target, Buffers.Length);
        target.Write(new byte[element.PaddedLength - element.Length]);
    }

    private MatReader Open(long start) => new(file, start, Header.BigEndian);

    /// <param name="array">The header that the reader has just passed.</param>
    /// <param name="start">Where the variable that it belongs to starts in the file.</param>
    /// <param name="reader">Only its position is used.</param>
    /// <param name="end">The reader's position at which the array ends.</param>
    private Variable Describe(MatArray array, long start, MatReader reader, long end)
    {
        long body = reader.Position;
        bool isNumeric = array.Class is not null;
        return new Variable(array.Name, array.Shape, array.Kind)
        {
            IsSparse = array.IsSparse,
            Read = isNumeric ? depth => ReadValues(array, start, body, end, depth) : null,
            Refusal = isNumeric ? null : MatClass.Refusal(array.Kind),
            Fields = array.IsScalarStruct ? FieldsAt(array.Name, start, body) : [],
            IsCostlyToList = reader.IsCompressed && end > MostInflatedToList,
        };
    }

    private VariableValues ReadValues(MatArray array, long start, long body, long end, int depth)
    {
        using MatReader reader = Open(start);
        reader.SkipTo(body);
        VariableValues values = array.ReadValues(reader, depth);
        if (Math.Abs(end - reader.Position) >= MatTag.Length)
        {
            throw new InvalidDataException(
                $"Its header states {end - body} bytes, and its values take {reader.Position - body}."
            );
        }

        reader.Finish();
        return values;
    }

    private IEnumerable<Variable> FieldsAt(string name, long start, long body)
    {
        using MatReader reader = Open(start);
        reader.SkipTo(body);
        int count = 0;
        foreach (Variable field in ReadFields(reader, name, start, level: 1))
        {
            count++;
            Limits.RequireFewVariables(count);
            yield return field;
        }
    }

    private IEnumerable<Variable> ReadFields(MatReader reader, string parent, long start, int level)
    {
        long next = 0;
        foreach (string field in MatArray.ReadFieldNames(reader))
        {
            // A field is passed over only when another is wanted.
            reader.SkipTo(next == 0 ? reader.Position : next);
            string name = $"{parent}.{field}";
            MatTag tag = reader.ReadTag();
            next = reader.Position + tag.PaddedBytes;
            if (tag.Code != MatTag.Matrix)
            {
                throw new InvalidDataException($"The file is damaged at the field {name}.");
            }

            // A field that was never set has not even a header.
            if (tag.Bytes == 0)
            {
                yield return new Variable(name, [0, 0], "double");
                continue;
            }

            MatArray array = MatArray.ReadHeader(reader) with { Name = name };
            yield return Describe(array, start, reader, next);
            bool hasFields = array.IsScalarStruct && level < DeepestStruct;
            foreach (Variable inner in hasFields ? ReadFields(reader, name, start, level + 1) : [])
            {
                yield return inner;
            }
        }
    }
}

/// <summary>Where a variable lies in a file of version 5, tag and all.</summary>
internal sealed record MatElement(string Name, long Start, long Length, bool IsCompressed)
{
    public long PaddedLength => IsCompressed ? Length : MatTag.Padded(Length);
}
