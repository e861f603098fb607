using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Another prior, and the constraint that no channel is negative, as a further split u = x. That slows the loop, so it comes into
/// force only once x has gone far enough below zero that cutting it off afterwards would not do.
/// </summary>
internal sealed class NonNegativePrior(IPrior inner, ZeroFloor floor, SceneModel model) : IPrior
{
    // The split's ρ over the prior's, and the depth below zero, over the typical gradient, from which it pays. Both were fitted
    // on the data that NoiseWeights names.
    private const double FittedPenalty = 10;
    private const double FittedDepth = 0.02;

    // x is looked at after this many steps, and then after twice as many each time.
    private const int FirstLook = 4;

    public double Strength => inner.Strength;

    public double Penalty => inner.Penalty;

    public bool IsInForce { get; private set; }

    /// <summary>Whether x has been looked at.</summary>
    public bool HasWatched { get; private set; }

    private double FloorPenalty => FittedPenalty * inner.Penalty;

    /// <summary>Brings the constraint into force if a scene needs it, and tells whether it did so just now.</summary>
    public bool EnforceFor(FloatBuffer[] scene)
    {
        if (IsInForce)
        {
            return false;
        }

        HasWatched = true;
        IsInForce = floor.DepthOf(scene) > FittedDepth * model.Gradient;
        return IsInForce;
    }

    public Quadratic QuadraticFor(int component)
    {
        Quadratic own = inner.QuadraticFor(component);
        return IsInForce ? own with { Value = own.Value + FloorPenalty, Target = FloorPenalty } : own;
    }

    public IPriorSplit? Split(SceneGrid grid, Arena arena)
    {
        IPriorSplit? own = inner.Split(grid, arena);
        return own is null && !IsInForce ? null : new FloorSplit(this, inner, floor, own, grid, arena);
    }

    private sealed class FloorSplit(
        NonNegativePrior owner,
        IPrior inner,
        ZeroFloor floor,
        IPriorSplit? innerSplit,
        SceneGrid grid,
        Arena arena
    ) : IPriorSplit
    {
        // The point t that u is projected from; between steps, t − relaxation·u.
        private FloatBuffer[] state = [];
        private int steps;

        public void Start(FloatBuffer[] scene) => Step(scene, () => innerSplit?.Start(scene));

        public void Update(FloatBuffer[] scene)
        {
            steps++;
            if (steps >= FirstLook && int.IsPow2(steps))
            {
                owner.EnforceFor(scene);
            }

            Step(scene, () => innerSplit?.Update(scene));
        }

        private void Step(FloatBuffer[] scene, Action innerStep)
        {
            if (!owner.IsInForce)
            {
                innerStep();
                return;
            }

            if (state is [])
            {
                state = grid.Planes(scene.Length, arena);
                foreach ((FloatBuffer x, FloatBuffer t) in scene.Zip(state))
                {
                    x.Span.CopyTo(t.Span);
                }
            }
            else
            {
                // t ← t + relaxation·(x − u)
                grid.ForEachLineRange((first, end) => Advance(scene, first, end));
            }

            innerStep();

            // u ← max(t, 0), and Q ← the inner prior's Q + 2u − t
            grid.ForEachLineRange((first, end) => Reflect(scene, first, end));
        }

        private void Advance(FloatBuffer[] scene, int first, int end)
        {
            for (int line = first; line < end; line++)
            {
                for (int k = 0; k < scene.Length; k++)
                {
                    SplitKernels.Mix(grid.Line(state[k], line), 1, grid.Line(scene[k], line), SplitKernels.Relaxation);
                }
            }
        }

        private void Reflect(FloatBuffer[] targets, int first, int end)
        {
            int width = grid.Fft.Width;
            using Arena scratch = Arena.Borrow();
            Span<float> rises = scratch.Floats(targets.Length * width).Span;
            for (int line = first; line < end; line++)
            {
                floor.RiseOf(state, line, rises);
                for (int k = 0; k < targets.Length; k++)
                {
                    Span<float> target = grid.Line(targets[k], line);
                    Span<float> t = grid.Line(state[k], line);
                    ReadOnlySpan<float> rise = rises.Slice(k * width, width);
                    SplitKernels.Mix(target, (float)(inner.QuadraticFor(k).Target / owner.FloorPenalty), t, 1);
                    SplitKernels.Mix(target, 1, rise, 2);
                    SplitKernels.Mix(t, 1 - SplitKernels.Relaxation, rise, -SplitKernels.Relaxation);
                }
            }
        }
    }
}
