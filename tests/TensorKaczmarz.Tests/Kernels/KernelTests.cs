using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Tests.Kernels;

/// <summary>Each kernel at each vector width, against Math.NET. A width that the processor lacks runs in software.</summary>
public sealed class KernelTests : IDisposable
{
    private readonly Arena arena = new();
    private readonly Random random = new(1);

    private unsafe delegate void Transform(double* signals, nint step, double* planes, nint planeStride);

    public static TheoryData<int, int, int> Shapes =>
        new()
        {
            { 1, 1, 1 },
            { 7, 3, 2 },
            { 16, 5, 5 },
            { 17, 9, 6 },
            { 33, 200, 13 },
            { 70, 1, 24 },
            { 2, 97, 40 },
            { 113, 391, 9 },
        };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Gemm_matches_in_every_layout_and_touches_nothing_else(int rows, int inner, int columns)
    {
        for (int variant = 0; variant < 48; variant++)
        {
            bool complex = (variant & 1) == 0;
            MatrixView a = (variant & 2) == 0 ? Filled(rows, inner, complex) : Filled(inner, rows, complex).Adjoint;
            MatrixView b = (variant & 4) == 0 ? Filled(inner, columns, complex) : Filled(columns, inner, complex).Adjoint;
            MatrixView frame = Filled(rows + 3, columns + 1, complex);
            Matrix<Complex> expected = Dense(frame);
            expected.SetSubMatrix(1, 0, expected.SubMatrix(1, rows, 0, columns) - (Dense(a) * Dense(b)));
            var product = new Gemm.Product(a, b, frame.Block(1, 0, rows, columns), -1, Accumulate: true, LowerOnly: false);
            Action[] widths =
            [
                () => Gemm.Run<Simd512<double>>(product),
                () => Gemm.Run<Simd256<double>>(product),
                () => Gemm.Run<Simd128<double>>(product),
                () => PackedGemm.Run<Simd512<double>>(product, 0, rows, 0, columns),
                () => PackedGemm.Run<Simd256<double>>(product, 0, rows, 0, columns),
                () => PackedGemm.Run<Simd128<double>>(product, 0, rows, 0, columns),
            ];
            widths[variant / 8]();
            Same(expected, frame);
        }
    }

    [Theory]
    [InlineData(5, 3, false)]
    [InlineData(37, 140, true)]
    [InlineData(203, 17, true)]
    [InlineData(203, 17, false)]
    public void A_packed_Gram_matrix_has_its_whole_lower_triangle_at_every_width(int size, int inner, bool complex)
    {
        MatrixView a = Filled(size, inner, complex);
        Action<Gemm.Product>[] widths =
        [
            product => PackedGemm.Run<Simd512<double>>(product, 0, size, 0, size),
            product => PackedGemm.Run<Simd256<double>>(product, 0, size, 0, size),
            product => PackedGemm.Run<Simd128<double>>(product, 0, size, 0, size),
        ];
        foreach (Action<Gemm.Product> run in widths)
        {
            MatrixView gram = Filled(size, size, complex);
            run(new Gemm.Product(a, a.Adjoint, gram, 1, Accumulate: false, LowerOnly: true));
            Matrix<Complex> error = Dense(gram) - Dense(a).ConjugateTransposeAndMultiply(Dense(a));
            Assert.InRange(error.LowerTriangle().FrobeniusNorm(), 0, 1e-14 * size * inner);
        }
    }

    [Theory]
    [InlineData(301, 150, 263, true)]
    [InlineData(301, 150, 263, false)]
    [InlineData(61, 20, 1030, true)]
    public void A_large_product_is_right_and_the_same_on_any_number_of_threads(int rows, int inner, int columns, bool complex)
    {
        MatrixView a = Filled(rows, inner, complex);
        MatrixView b = Filled(inner, columns, complex);
        MatrixView shared = Filled(rows, columns, complex);
        MatrixView alone = Filled(rows, columns, complex);
        Assert.True(PackedGemm.Pays(new Gemm.Product(a, b, shared, 1, false, false)) || Simd.Bits == 128);

        Gemm.Multiply(a, b, shared);
        using (Workers.Limit(1))
        {
            Gemm.Multiply(a, b, alone);
        }

        Same(Dense(a) * Dense(b), shared);
        Assert.Equal(0, shared.SquaredDistance(alone));
    }

    [Fact]
    public void A_large_Gram_matrix_is_Hermitian_and_the_same_on_any_number_of_threads()
    {
        MatrixView a = Filled(211, 170, complex: true);
        MatrixView shared = Filled(211, 211, complex: true);
        MatrixView alone = Filled(211, 211, complex: true);

        Gemm.Gram(a, shared);
        using (Workers.Limit(1))
        {
            Gemm.Gram(a, alone);
        }

        Same(Dense(a).ConjugateTransposeAndMultiply(Dense(a)), shared);
        Assert.True(Dense(shared).IsHermitian());
        Assert.Equal(0, shared.SquaredDistance(alone));
    }

    [Fact]
    public unsafe void A_partial_store_writes_its_lanes_and_no_others()
    {
        static void Check<TV, T>()
            where TV : unmanaged, ISimd<TV, T>
            where T : unmanaged, INumber<T>
        {
            T[] source = [.. Enumerable.Range(1, TV.Count).Select(T.CreateChecked)];
            for (int count = -1; count <= TV.Count + 1; count++)
            {
                var target = new T[TV.Count];
                fixed (T* from = source, to = target)
                {
                    TV.Load(from).Store(to, count);
                }

                Assert.Equal(source.Select((value, lane) => lane < count ? value : T.Zero), target);
            }
        }

        Check<Simd128<float>, float>();
        Check<Simd128<double>, double>();
        Check<Simd256<float>, float>();
        Check<Simd256<double>, double>();
        Check<Simd512<float>, float>();
        Check<Simd512<double>, double>();
    }

    // Such operands take the route that reads nothing past their ends.
    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_product_of_plain_arrays_with_no_room_after_them_matches(int rows, int inner, int columns)
    {
        static MatrixView Tight(MatrixView matrix)
        {
            int plane = matrix.Rows * matrix.Columns;
            var data = new double[matrix.IsComplex ? 2 * plane : plane];
            var tight = new MatrixView(data, 0, matrix.Rows, matrix.Columns, 1, matrix.Rows, data.Length - plane);
            matrix.CopyTo(tight);
            return tight;
        }

        Action<Gemm.Product>[] widths =
        [
            product => Gemm.Run<Simd512<double>>(product),
            product => Gemm.Run<Simd256<double>>(product),
            product => Gemm.Run<Simd128<double>>(product),
        ];
        for (int variant = 0; variant < 6; variant++)
        {
            bool complex = variant % 2 == 1;
            MatrixView a = Tight(Filled(rows, inner, complex));
            MatrixView b = Tight(Filled(inner, columns, complex));
            MatrixView c = Tight(Filled(rows, columns, complex));
            Matrix<Complex> expected = Dense(c) + (Dense(a) * Dense(b));
            widths[variant / 2](new Gemm.Product(a, b, c, 1, Accumulate: true, LowerOnly: false));
            Same(expected, c);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Both_routes_to_the_pseudoinverse_match(int rows, int columns, int sides)
    {
        var cutoff = new RankCutoff(1e-10, () => 1e-10);
        foreach (bool complex in (bool[])[false, true])
        {
            (MatrixView m, MatrixView right) = (Filled(rows, columns, complex), Filled(rows, sides, complex));
            foreach (
                MatrixInverse inverse in (MatrixInverse[])
                    [new(m, cutoff, MatrixInverse.FullAccuracy, arena), new(m, cutoff, arena)]
            )
            {
                MatrixView x = arena.Zeros(columns, sides, complex);
                inverse.AddProduct(right, x);
                Same(Dense(m).PseudoInverse() * Dense(right), x);
            }
        }
    }

    [Fact]
    public unsafe void The_short_DFT_matches_at_every_length_and_width()
    {
        for (int length = 1; length <= ShortFourier.Longest; length++)
        {
            var fourier = new ShortFourier(length);
            MatrixView signals = Filled(length, ShortFourier.Group, complex: false);
            MatrixView expected = arena.Copy(signals.Transposed);
            new RealFft<double>(length).Run(expected, expected, inverse: false);
            for (int width = 0; width < 3; width++)
            {
                MatrixView frame = arena.Zeros(ShortFourier.Group, length + 1, complex: false);
                fixed (double* from = &signals.Real(0, 0), to = &frame.Real(0, 0))
                {
                    Transform[] widths =
                        [fourier.Run<Simd512<double>>, fourier.Run<Simd256<double>>, fourier.Run<Simd128<double>>];
                    widths[width](from, signals.ColumnStride, to, frame.ColumnStride);
                }

                Same(Dense(expected), frame.ColumnRange(0, length));
                Assert.Equal(0, frame.Column(length).SquaredNorm());
            }
        }
    }

    [Fact]
    public void The_FFT_of_a_plain_array_with_no_room_after_it_matches()
    {
        MatrixView roomy = Filled(5, 48, complex: false);
        var tight = new MatrixView(new double[5 * 48], 0, 5, 48, 1, 5);
        roomy.CopyTo(tight);
        Assert.True(roomy.HasSlack(Simd.MostDoubles));
        Assert.False(tight.HasSlack(1));

        var fft = new RealFft<double>(48);
        fft.Run(roomy, roomy, inverse: false);
        fft.Run(tight, tight, inverse: false);

        Assert.Equal(0, tight.SquaredDistance(roomy));
    }

    [Fact]
    public void Cholesky_declines_a_blur_whose_pivots_look_harmless()
    {
        // This matrix has 1 on its diagonal and −2 beside it: every pivot of its Gram matrix is 1, and its condition is 2⁶⁰.
        MatrixView m = arena.Identity(60, 60, complex: false);
        for (int i = 1; i < 60; i++)
        {
            m.Real(i, i - 1) = -2;
        }

        Assert.False(MatrixInverse.TryFactorGram(m, new RankCutoff(0, () => 0), arena, out _));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(45)]
    [InlineData(64)]
    [InlineData(154)]
    [InlineData(134)]
    [InlineData(1009)]
    [InlineData(1080)]
    public void The_real_FFT_matches_and_inverts_for_any_number_of_signals(int length)
    {
        // One, three and nineteen signals take the three widths.
        foreach (int signals in (int[])[1, 3, 19])
        {
            MatrixView source = Filled(signals, length, complex: false),
                spectrum = Filled(signals, length, complex: false),
                back = arena.Copy(spectrum);
            var fft = new RealFft<double>(length);
            fft.Run(source, spectrum, inverse: false);
            fft.Run(spectrum, back, inverse: true);
            Same(Dense(source), back);
            Complex[] expected = [.. Dense(source).Row(signals - 1)];
            Fourier.Forward(expected, FourierOptions.Matlab);
            Assert.All(Enumerable.Range(0, length), plane =>
                Assert.Equal(
                    plane > 0 && plane % 2 == 0 ? expected[plane / 2].Imaginary : expected[(plane + 1) / 2].Real,
                    spectrum.Real(signals - 1, plane),
                    1e-10
                )
            );
        }
    }

    [Fact]
    public void A_parallel_loop_runs_each_item_once_and_passes_a_failure_on()
    {
        var runs = new int[1000];
        Parallel.For(0, 4, _ =>
            Workers.For(runs.Length, 1e9, runs, static (counts, item) => Interlocked.Increment(ref counts[item]))
        );
        Assert.All(runs, count => Assert.Equal(4, count));
        Assert.Throws<DivideByZeroException>(() => Workers.For(100, 1e9, 0, (_, item) => runs[item] = 1 / (item - 77)));
    }

    public void Dispose() => arena.Dispose();

    private static Matrix<Complex> Dense(MatrixView view) =>
        Matrix<Complex>.Build.Dense(view.Rows, view.Columns, (i, j) => view[i, j]);

    private static void Same(Matrix<Complex> expected, MatrixView actual) =>
        Expect.AtMost((expected - Dense(actual)).FrobeniusNorm(), 1e-12 * expected.FrobeniusNorm());

    private MatrixView Filled(int rows, int columns, bool complex)
    {
        MatrixView view = arena.Matrix(rows, columns, complex);
        for (int at = 0; at < rows * columns; at++)
        {
            view[at % rows, at / rows] = new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        }

        return view;
    }
}
