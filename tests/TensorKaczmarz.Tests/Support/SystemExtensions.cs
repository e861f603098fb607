using FsCheck;
using FsCheck.Fluent;

namespace TensorKaczmarz.Tests;

/// <summary>What our own properties take from a system, beside its tensors.</summary>
internal static class SystemExtensions
{
    extension(RandomSystem s)
    {
        public int EtaTenths => 1 + (s.Seed % 10);

        public double Eta => s.EtaTenths / 10.0;

        /// <summary>Any tensor of the solution's shape.</summary>
        public Tensor3 X => Tensor3.Random(s.Columns, s.RightHandSides, s.Depth, s.Seed);

        /// <summary>The system with a condition number of 2, so that even the slowest method gets there soon.</summary>
        public RandomSystem Tame => s with { Condition = 2 };

        public Tensor3 TameA => s.Tame.A;

        /// <summary>Runs the assertions, and reports what kind of system they ran on.</summary>
        public Property Holds(Action assertions) =>
            Prop.ToProperty(assertions)
                .Classify(s.Rows > s.Columns, "tall")
                .Classify(s.Rows < s.Columns, "wide")
                .Classify(s.Rank < Math.Min(s.Rows, s.Columns), "rank-deficient")
                .Classify(s.ZeroSlices, "zero slices")
                .Classify(s.Depth == 1, "depth 1")
                .Classify(s.EtaTenths == 10, "eta 1");

        public void Obeys(IEnumerable<Law> laws, string subject)
        {
            foreach (Law law in laws)
            {
                string? fault = law.FaultOn(s);
                Assert.True(fault is null, $"{subject} breaks the law \"{law}\": {fault}");
            }
        }
    }
}
