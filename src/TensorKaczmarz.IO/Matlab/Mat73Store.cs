namespace TensorKaczmarz.IO;

/// <summary>
/// A MAT-file of version 7.3. An array is an HDF5 dataset with its axes reversed; a struct or a sparse matrix is a group.
/// </summary>
internal sealed class Mat73Store : VariableStore
{
    private const int DeepestStruct = 32;

    public Mat73Store(Stream file)
    {
        var hdf5 = new Hdf5File(file);
        var root = new Hdf5Object(hdf5, "", hdf5.Root);

        // The groups #refs# and #subsystem# hold the contents of cells and objects.
        Variables = [.. Hdf5Link.AllOf(root).Where(link => !link.Name.StartsWith('#')).Select(link => Describe(root, link, ""))];
    }

    public override string Format => "MATLAB";

    public override IReadOnlyList<Variable> Variables { get; }

    private static Variable Describe(Hdf5Object group, Hdf5Link link, string prefix)
    {
        string name = prefix + link.Name;
        try
        {
            Hdf5Object member = link.Open(group);
            string? stated = member.Attribute("MATLAB_class")?.AsText(member.File);
            if (member.Attribute("MATLAB_object_decode") is not null)
            {
                return Refused(name, [], "object");
            }

            if (member.IsDataset)
            {
                return DescribeDense(name, member, stated);
            }

            if (member.Attribute("MATLAB_sparse") is { } rows)
            {
                return DescribeSparse(name, member, stated, rows.AsNumber());
            }

            return stated is null or "struct"
                ? new Variable(name, [], "struct") { Refusal = MatClass.Refusal("struct"), Fields = FieldsOf(member, name) }
                : Refused(name, [], "object");
        }
        catch (InvalidDataException error)
        {
            return new Variable(name, [], "other") { Refusal = error.Message };
        }
    }

    private static Variable Refused(string name, long[] shape, string kind) =>
        new(name, shape, kind) { Refusal = MatClass.Refusal(kind) };

    private static IEnumerable<Variable> FieldsOf(Hdf5Object group, string name)
    {
        if (group.Path.Count(letter => letter == '/') > DeepestStruct)
        {
            yield break;
        }

        foreach (Hdf5Link link in Hdf5Link.AllOf(group))
        {
            Variable field = Describe(group, link, name + ".");
            foreach (Variable found in field.Fields.Prepend(field))
            {
                yield return found;
            }
        }
    }

    // Files that other programs wrote may not state a class, and then the stored type stands for it.
    private static string KindOf(Hdf5Object dataset, string? stated)
    {
        byte[] datatype = dataset.Required(Hdf5MessageType.Datatype);
        string? stored = Hdf5Types.NumberType(datatype) is { } type ? MatClass.Of(type)?.Name : null;
        return Hdf5Types.ClassOf(datatype) switch
        {
            Hdf5Types.Compound => "complex",
            Hdf5Types.Reference => "cell",
            Hdf5Types.Text => "char",
            _ => stated ?? stored ?? "object",
        };
    }

    private static Variable DescribeDense(string name, Hdf5Object dataset, string? stated)
    {
        string kind = KindOf(dataset, stated);

        // An empty array is stored as the list of its lengths.
        if (dataset.Attribute("MATLAB_empty")?.AsNumber() > 0)
        {
            return new Variable(name, [0, 0], kind);
        }

        long[] padded = [.. Enumerable.Reverse(dataset.Lengths), 1, 1];
        long[] shape = padded[..Math.Max(2, dataset.Lengths.Length)];
        if (MatClass.All.FirstOrDefault(known => known.Name == kind) is not { } numeric)
        {
            return Refused(name, shape, kind);
        }

        // With the axes reversed, the file's order is that of the first index running fastest.
        return new Variable(name, shape, kind) { Read = _ => numeric.Shaped(Hdf5Dataset.Read(dataset), shape) };
    }

    // The group holds the starts of the columns, jc, and the rows and values of the entries, ir and data, unless there are none.
    private static Variable DescribeSparse(string name, Hdf5Object group, string? stated, long rows)
    {
        List<Hdf5Link> links = Hdf5Link.AllOf(group);
        Hdf5Object? Part(string part) => links.Find(link => link.Name == part)?.Open(group);

        Hdf5Object starts = Part("jc") ?? throw Hdf5File.Damaged("a sparse matrix lacks the starts of its columns");
        Hdf5Object? indices = Part("ir");
        Hdf5Object? data = Part("data");
        long[] shape = [rows, Limits.Count(starts.Lengths) - 1];
        string kind = data is null ? "double" : KindOf(data, stated);
        if (!MatClass.All.Any(known => known.Name == kind))
        {
            return new Variable(name, shape, kind) { IsSparse = true, Refusal = MatClass.Refusal(kind) };
        }

        VariableValues Read(int depth)
        {
            var matrix = new SparseMatrixBuilder(shape, depth);
            NpyArray?[] parts = [.. new[] { starts, indices, data }.Select(part => part is null ? null : Hdf5Dataset.Read(part))];
            matrix.AddColumns(parts[0]!.Values, parts[1]?.Values ?? [], parts[2]?.Values ?? []);
            return new VariableValues(matrix.Build(), [.. parts.SelectMany(part => part?.Notes ?? [])]);
        }

        return new Variable(name, shape, kind) { IsSparse = true, Read = Read };
    }
}
