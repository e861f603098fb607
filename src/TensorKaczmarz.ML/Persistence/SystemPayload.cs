namespace TensorKaczmarz.ML;

/// <summary>The saved form of how a system is solved: a solver and its options.</summary>
internal static class SystemPayload
{
    /// <summary>The name, and then the numbers that the solver has, with NaN for none.</summary>
    public static void WriteSolver(PayloadWriter writer, Solver solver)
    {
        double?[] settings = solver switch
        {
            AutoSolver or DirectSolver or Cgls or BoundedSolver => [],
            RobustSolver or SparseSolver or LowRankSolver or OnlineSolver => [],
            Tgdbek rule => [rule.Eta, rule.AdaptEta ? 1 : 0, rule.WidenOnStall ? 1 : 0],
            Averaged rule => [rule.Eta, rule.AdaptEta ? 1 : 0],
            Accelerated rule => [rule.Eta, rule.KeptSteps, rule.WidenOnStall ? 1 : 0],
            Trek rule => [rule.Seed],
            Trebk rule => [rule.Seed, rule.BlockSize],
            Tregbk rule => [rule.Seed, rule.BlockSize, rule.Delta],
            Treabk rule => [rule.Seed, rule.BlockSize, rule.Relaxation],
            _ => throw new NotSupportedException(
                $"A model that restores with the block rule '{solver.Name}' cannot be saved, since that is code."
            ),
        };
        if (solver is Accelerated or RobustSolver or SparseSolver or LowRankSolver or OnlineSolver)
        {
            writer.Version = 2;
        }

        writer.WriteText(solver.Name);
        writer.WriteList(settings, writer.WriteOptional);
        if (solver is RobustSolver robust)
        {
            WriteSolver(writer, robust.Final);
        }
    }

    public static Solver ReadSolver(PayloadReader reader)
    {
        Solver solver = ReadOneSolver(reader);
        if (solver is not RobustSolver)
        {
            return solver;
        }

        Solver final = ReadOneSolver(reader);
        PayloadReader.Require(!final.NeedsSlices, "the robust solver");
        return new RobustSolver { Final = final };
    }

    public static void WriteOptions(PayloadWriter writer, SolveOptions options)
    {
        writer.Write(options.Tolerance);
        writer.Write(options.MaxIterations);
        writer.Write(options.Ridge.IsOutOfRange ? -options.Ridge.Damping : options.Ridge.Value);
        writer.WriteOptional(options.Noise);
        writer.WriteBounds(options.Bounds);
        WriteOptionalTensor(writer, options.Start);
        WriteOptionalTensor(writer, options.Reference);
    }

    public static SolveOptions ReadOptions(PayloadReader reader) =>
        new()
        {
            Tolerance = reader.ReadNumber(),
            MaxIterations = reader.ReadInt(),
            Ridge = RidgeOf(reader.ReadNumber()),
            Noise = reader.ReadOptional(),
            Bounds = reader.ReadBounds(),
            Start = ReadOptionalTensor(reader),
            Reference = ReadOptionalTensor(reader),
        };

    private static Solver ReadOneSolver(PayloadReader reader)
    {
        string name = reader.ReadText();
        double?[] settings = reader.ReadList(reader.ReadOptional);
        return (name, settings) switch
        {
            ("robust", []) => new RobustSolver(),
            ("sparse", []) => new SparseSolver(),
            ("lowrank", []) => new LowRankSolver(),
            ("online", []) => new OnlineSolver(),
            ("auto", []) => new AutoSolver(),
            ("direct", []) => new DirectSolver(),
            ("cgls", []) => new Cgls(),
            ("bounded", []) => new BoundedSolver(),
            ("tgdbek", [double eta, double adapt, double widen]) => new Tgdbek
            {
                Eta = eta,
                AdaptEta = adapt != 0,
                WidenOnStall = widen != 0,
            },
            ("averaged", [double eta, double adapt]) => new Averaged { Eta = eta, AdaptEta = adapt != 0 },
            ("accelerated", [double eta, var kept, double widen]) => new Accelerated
            {
                Eta = eta,
                KeptSteps = (int?)kept,
                WidenOnStall = widen != 0,
            },
            ("trek", [double seed]) => new Trek { Seed = (int)seed },
            ("trebk", [double seed, double size]) => new Trebk { Seed = (int)seed, BlockSize = (int)size },
            ("tregbk", [double seed, double size, double delta]) => new Tregbk
            {
                Seed = (int)seed,
                BlockSize = (int)size,
                Delta = delta,
            },
            ("treabk", [double seed, double size, var alpha]) => new Treabk
            {
                Seed = (int)seed,
                BlockSize = (int)size,
                Relaxation = alpha,
            },
            _ => throw PayloadReader.Damaged("its solver is not one that this release has"),
        };
    }

    // A λ that a double cannot hold is saved as −√λ.
    private static Ridge RidgeOf(double saved) => saved < 0 ? Ridge.OfDamping(-saved) : Ridge.Of(saved);

    // A list of one tensor, or of none.
    private static void WriteOptionalTensor(PayloadWriter writer, Tensor3? tensor)
    {
        Tensor3[] list = tensor is null ? [] : [tensor];
        writer.WriteList(list, writer.WriteTensor);
    }

    private static Tensor3? ReadOptionalTensor(PayloadReader reader) => reader.ReadList(reader.ReadTensor).FirstOrDefault();
}
