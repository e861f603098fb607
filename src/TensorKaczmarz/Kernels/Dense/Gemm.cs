using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Matrix products. The three operands are all real or all complex, and C overlaps neither of the others.</summary>
internal static class Gemm
{
    // A block's width is a whole number of tiles on either route.
    private const int ColumnUnit = GemmTile.MaxWidth * Simd.MostDoubles;

    // Reading A costs as much as multiplying it by a few columns, however few there are.
    private const int FewestColumnsCharged = 8;

    // A product's flops are quick ones, so it takes this many times more of them to be worth a thread.
    private const int FlopDiscount = 4;

    // More blocks even out the threads' loads, but read B more often. A triangle's blocks differ in cost, so it takes more.
    private const int BlocksPerThread = 2;
    private const int TriangleBlocksPerThread = 4;

    // C is cut into blocks of at most this size, so that its part of B stays in the second-level cache, or the third if packed.
    private static BlockSize DirectBlock => new(Rows: 512, Columns: 240);

    private static BlockSize PackedBlock => new(Rows: 2048, Columns: 1000);

    /// <summary>C = A·B</summary>
    public static void Multiply(in MatrixView a, in MatrixView b, in MatrixView c) =>
        Run(new Product(a, b, c, Factor: 1, Accumulate: false, LowerOnly: false));

    /// <summary>C += factor·A·B</summary>
    public static void Add(in MatrixView a, in MatrixView b, in MatrixView c, double factor = 1) =>
        Run(new Product(a, b, c, factor, Accumulate: true, LowerOnly: false));

    /// <summary>The lower triangle of C = A·Aᴴ. Entries above the diagonal are unspecified.</summary>
    public static void LowerGram(in MatrixView a, in MatrixView c) =>
        Run(new Product(a, a.Adjoint, c, Factor: 1, Accumulate: false, LowerOnly: true));

    /// <summary>C = A·Aᴴ, exactly Hermitian, for a column-major C.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gram(in MatrixView a, in MatrixView c)
    {
        LowerGram(a, c);
        for (int j = 0; j < c.Columns; j++)
        {
            c.Block(j, 0, 1, j).Adjoint.CopyTo(c.Block(0, j, j, 1));
            c[j, j] = c.Real(j, j);
        }
    }

    /// <summary>C −= A·B, on and below the diagonal. Entries above it are unspecified.</summary>
    public static void SubtractLower(in MatrixView a, in MatrixView b, in MatrixView c) =>
        Run(new Product(a, b, c, Factor: -1, Accumulate: true, LowerOnly: true));

    /// <summary>The whole product on one thread, with vectors of the given width.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Run<TV>(in Product product)
        where TV : unmanaged, ISimd<TV, double> => GemmBlock.Run<TV>(product, 0, product.C.Rows, 0, product.C.Columns);

    [MethodImpl(Simd.Hot)]
    private static void Run(in Product product)
    {
        if (product.C.RowStride != 1)
        {
            // Cᵀ = Bᵀ·Aᵀ
            Run(product with { A = product.B.Transposed, B = product.A.Transposed, C = product.C.Transposed });
            return;
        }

        // An empty sum is zero, and no tile will write it.
        if (product.A.Columns == 0 && !product.Accumulate)
        {
            product.C.Clear();
        }

        int rows = product.C.Rows;
        int columns = product.C.Columns;
        double flops = Flops(product);
        int threads = Workers.Available(flops / FlopDiscount);
        BlockSize largest = PackedGemm.Pays(product) ? PackedBlock : DirectBlock;
        if (threads == 1 && rows <= largest.Rows && columns <= largest.Columns)
        {
            RunBlock(product, 0, rows, 0, columns);
        }
        else if (flops > 0)
        {
            RunBlocks(product, largest, flops, threads);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Flops(in Product product)
    {
        if (product.C.Columns == 0)
        {
            return 0;
        }

        double flopsPerTerm = product.C.IsComplex ? 8 : 2;
        int columnsCharged = Math.Max(product.C.Columns, FewestColumnsCharged);
        return flopsPerTerm * product.C.Rows * columnsCharged * product.A.Columns;
    }

    private static void RunBlocks(in Product product, BlockSize largest, double flops, int threads)
    {
        int blocksAcross = Ceiling.Divide(product.C.Columns, largest.Columns);
        int width = Ceiling.Multiple(Ceiling.Divide(product.C.Columns, blocksAcross), ColumnUnit);
        int height = BlockHeight(product, largest.Rows, blocksAcross, threads);
        int blocksDown = Ceiling.Divide(product.C.Rows, height);
        double sharedFlops = threads == 1 ? 0 : flops;
        Workers.For(blocksDown * blocksAcross, sharedFlops, (product, height, width, blocksDown), static (job, block) =>
        {
            int row = block % job.blocksDown * job.height;
            int column = block / job.blocksDown * job.width;
            int rowEnd = Math.Min(row + job.height, job.product.C.Rows);
            int columnEnd = Math.Min(column + job.width, job.product.C.Columns);
            RunBlock(job.product, row, rowEnd, column, columnEnd);
        });
    }

    // The two routes round differently, so the whole product decides, and never the block that a thread is given.
    [MethodImpl(Simd.Inline)]
    private static void RunBlock(in Product product, int row, int rowEnd, int column, int columnEnd)
    {
        if (PackedGemm.Pays(product))
        {
            PackedGemm.Run(product, row, rowEnd, column, columnEnd);
        }
        else
        {
            GemmBlock.Run(product, row, rowEnd, column, columnEnd);
        }
    }

    // Low enough for the cache, and for every thread to get several blocks; in whole tiles.
    private static int BlockHeight(in Product product, int tallest, int blocksAcross, int threads)
    {
        int blocksDown = Ceiling.Divide(product.C.Rows, tallest);
        if (threads != 1)
        {
            int blocksPerThread = product.LowerOnly ? TriangleBlocksPerThread : BlocksPerThread;
            blocksDown = Math.Max(blocksDown, Ceiling.Divide(blocksPerThread * threads, blocksAcross));
        }

        int evenHeight = Ceiling.Divide(product.C.Rows, blocksDown);
        return Ceiling.Multiple(evenHeight, GemmTile.MaxHeight);
    }

    /// <summary>C = Factor·A·B, or C += Factor·A·B if it accumulates.</summary>
    public readonly record struct Product(
        MatrixView A,
        MatrixView B,
        MatrixView C,
        double Factor,
        bool Accumulate,
        bool LowerOnly
    )
    {
        /// <summary>Whether C is the lower triangle of A·Aᴴ.</summary>
        public bool IsGram => LowerOnly && A.Adjoint == B;
    }

    private readonly record struct BlockSize(int Rows, int Columns);
}
