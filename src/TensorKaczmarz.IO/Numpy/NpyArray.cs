using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>The contents of an npy file of any rank, with the last index running fastest.</summary>
internal sealed partial record NpyArray(int[] Shape, double[] Values, ElementType Type)
{
    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NpyArray Read(Stream stream)
    {
        string header = ReadHeader(stream);
        ElementType type = ParseType(header);
        Match order = OrderField().Match(header),
            shapeField = ShapeField().Match(header);
        if (!order.Success || !shapeField.Success)
        {
            throw new InvalidDataException($"The npy header has no valid '{(order.Success ? "shape" : "fortran_order")}'.");
        }

        long[] lengths =
        [
            .. shapeField
                .Groups[1]
                .Captures.Select(length =>
                    long.TryParse(length.ValueSpan, CultureInfo.InvariantCulture, out long value) ? value : long.MaxValue
                ),
        ];
        double[] values = type.Read(stream, Limits.Count(lengths));
        int[] shape = [.. lengths.Select(length => (int)length)];

        // Reading on makes gzip check its sum. What follows may be another array, as repeated np.save calls leave.
        stream.ReadByte();
        return new NpyArray(shape, order.Groups[1].Value == "True" ? AxisOrder.FromFortran(values, shape) : values, type);
    }

    /// <summary>A vector is one column, a matrix has depth 1, and axes past the second all lie along the tubes.</summary>
    public Tensor3 ToTensor()
    {
        int[] shape = [.. Shape, 1, 1];
        return new Tensor3(
            Values,
            shape[0],
            shape[1],
            Values.Length / shape[0] / shape[1],
            TubeTransform.FourierOver([.. Shape.Skip(2)])
        );
    }

    /// <summary>Writes version 1.0, little-endian, in C order.</summary>
    public void Write(Stream stream)
    {
        const int Preamble = 10,
            Alignment = 64;
        string lengths = string.Join(", ", Shape) + (Shape.Length == 1 ? "," : "");
        string header =
            $"{{'descr': '{(Type.Size == 1 ? '|' : '<')}{Type.Kind}{Type.Size}', 'fortran_order': False, 'shape': ({lengths}), }}";
        header = header.PadRight(((Preamble + header.Length + Alignment) / Alignment * Alignment) - Preamble - 1) + "\n";
        stream.Write([.. Magic, 1, 0, (byte)header.Length, (byte)(header.Length >> 8), .. Encoding.ASCII.GetBytes(header)]);
        (Type with { BigEndian = false }).Write(stream, Values);
    }

    private static string ReadHeader(Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        int found = stream.ReadAtLeast(start[..10], 10, throwOnEndOfStream: false);
        if (!start.StartsWith(Magic))
        {
            throw new InvalidDataException(
                found == 0 ? "The file is empty."
                : start.StartsWith("PK"u8) ? "This is a zip or npz archive. Save the one array with numpy.save."
                : "This is not an npy file: it lacks NumPy's signature."
            );
        }

        if (found == 10 && start[6] is < 1 or > 3)
        {
            throw new InvalidDataException($"The npy version is {start[6]}.{start[7]}, and versions 1 to 3 are read.");
        }

        bool whole = found == 10 && (start[6] == 1 || stream.ReadAtLeast(start[10..], 2, throwOnEndOfStream: false) == 2);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (length > Limits.LineLength)
        {
            throw new InvalidDataException($"The npy header claims {length} bytes, and the limit is {Limits.LineLength}.");
        }

        var header = new byte[length];
        return whole && stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == length
            ? Encoding.Latin1.GetString(header)
            : throw new InvalidDataException("The file is truncated within its npy header.");
    }

    private static ElementType ParseType(string header)
    {
        Match field = TypeField().Match(header);
        if (!field.Success || field.Groups["records"].Success)
        {
            throw new InvalidDataException(
                field.Success
                    ? "The array holds records with named fields. Save one field as a plain array."
                    : "The npy header has no valid 'descr'."
            );
        }

        char kind = field.Groups["kind"].Value[0];
        int size = int.TryParse(field.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out int digits) ? digits : 0;
        var type = new ElementType(kind, size, field.Groups["order"].Value == ">");
        return type.IsSupported
            ? type
            : throw new InvalidDataException(
                kind switch
                {
                    'c' => "The array holds complex numbers, and only real ones are read.",
                    'O' => "The array holds pickled Python objects, which are never read. Save it with a numeric dtype.",
                    'U' or 'S' => "The array holds text, not numbers.",
                    'M' or 'm' => "The array holds dates or durations, not numbers.",
                    _ => $"The dtype '{kind}{size}' is not read. Save the array as float64.",
                }
            );
    }

    [GeneratedRegex(
        """['"]descr['"]\s*:\s*(?:(?<records>\[)|['"](?<order>[<>|=]?)(?<kind>[A-Za-z])(?<size>[0-9]*)(?:\[\w*\])?['"])"""
    )]
    private static partial Regex TypeField();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderField();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]+)L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeField();
}
