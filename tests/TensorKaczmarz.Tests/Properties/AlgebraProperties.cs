using FsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Tests.Properties;

public sealed class AlgebraProperties
{
    private static readonly LawOptions ToRoundOff = new() { Accuracy = 1e-13 };

    [Seeded]
    public Property The_product_is_its_bcirc_definition(RandomSystem s) =>
        s.Holds(() =>
        {
            Expect.Close(Oracle.Product(s.A, s.X), s.A * s.X);
            Expect.Close(Oracle.Product(s.A, s.X), SparseTensor3.FromDense(s.A) * s.X);
            Expect.Close(s.A.Transpose() * s.B, s.A.MultiplyTransposed(s.B));
            Expect.Close(s.A.Transpose() * s.B, SparseTensor3.FromDense(s.A).MultiplyTransposed(s.B));
            Expect.Close(Oracle.Bcirc(s.A), s.A.BlockCirculant(), 0);
            Expect.SameBits(s.A, Tensor3.Fold(s.A.Unfold(), s.Depth));
        });

    [Seeded]
    public Property Fact_1_bcirc_keeps_transposes_and_products(RandomSystem s) =>
        s.Holds(() =>
        {
            Expect.Close(Oracle.Bcirc(s.A).Transpose(), Oracle.Bcirc(s.A.Transpose()), 0);
            Expect.Close(Oracle.Bcirc(s.A) * Oracle.Bcirc(s.X), Oracle.Bcirc(s.A * s.X));
            Expect.Close((s.A * s.X).Transpose(), s.X.Transpose() * s.A.Transpose());
        });

    [Seeded]
    public Property Fact_2_the_Penrose_conditions_hold_under_each_transform_and_order(RandomSystem s) =>
        s.Holds(() =>
        {
            foreach (Tensor3 a in UnderEachTransform(s))
            {
                Assert.Null(PseudoInverseLaws.FaultOn(a, a.PseudoInverse(), 1e-10));
                Expect.Close(a, a * Tensor3.Identity(a.Columns, a.Depth, a.Transform), what: $"A∗I of {a}");
            }
        });

    [Seeded]
    public Property Fact_3_the_pseudoinverse_commutes_with_the_transpose(RandomSystem s) =>
        s.Holds(() =>
        {
            s.Obeys(PseudoInverseLaws.For(a => a.PseudoInverse(), ToRoundOff), "PseudoInverse");
            Expect.Close(s.A.Transpose(), s.A.Transpose() * s.A * s.A.PseudoInverse(), 1e-10);
        });

    [Seeded]
    public Property The_projectors_are_those_of_the_known_pseudoinverse(RandomSystem s) =>
        s.Holds(() =>
        {
            Expect.Close(s.A * s.PseudoInverse, s.A.RangeProjector());
            Expect.Close(s.PseudoInverse * s.A, s.A.RowSpaceProjector());
        });

    [Seeded(MaxTest = 20)]
    public Property Dense_and_sparse_tensors_are_lawful_operators(RandomSystem s) =>
        s.Holds(() =>
            Assert.All<ITensorOperator>([s.A, s.A.Under(TubeTransform.Cosine), SparseTensor3.FromDense(s.A)], a =>
                s.Obeys(OperatorLaws.For(a, ToRoundOff), $"{a}")
            )
        );

    [Seeded]
    public Property Singular_values_are_those_of_bcirc_and_bound_the_product(RandomSystem s) =>
        s.Holds(() =>
        {
            double[] values = Oracle.PositiveSingularValues(s.A);
            Expect.Close(values[0], s.A.SpectralNorm());
            Expect.Close(values[^1], s.A.MinPositiveSingularValue(), 1e-9);
            Expect.Close(values.Sum() / s.Depth, s.A.NuclearNorm());
            Expect.Close(Oracle.Bcirc(s.A).FrobeniusNorm(), Math.Sqrt(s.Depth) * s.A.FrobeniusNorm());
            Tensor3 inRange = s.A.MultiplyTransposed(s.B);
            Expect.AtMost((s.A * s.X).FrobeniusNorm(), s.A.MaxSingularValue() * s.X.FrobeniusNorm() * (1 + 1e-11));
            Expect.AtMost(
                s.A.MinPositiveSingularValue() * inRange.FrobeniusNorm(),
                (s.A * inRange).FrobeniusNorm() * (1 + 1e-11)
            );
        });

    [Seeded]
    public Property Pythagoras_holds_for_a_projector(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 inside = s.A.RangeProjector() * s.B,
                outside = s.B - inside;
            Expect.Close(s.B.InnerProduct(s.B), inside.InnerProduct(inside) + outside.InnerProduct(outside), 1e-10);
        });

    [Seeded]
    public Property The_range_lemma_holds(RandomSystem s) =>
        s.Holds(() =>
        {
            Tensor3 solution = s.A.Solve(s.B).Solution,
                nullPart = s.X - (s.A.RowSpaceProjector() * s.X);
            Expect.Close(s.A.Transpose().RangeProjector(), s.A.PseudoInverse().RangeProjector(), 1e-9, what: "ran A†");
            Expect.Close(s.A.RangeProjector(), s.A.PseudoInverse().Transpose().RangeProjector(), 1e-9, what: "ran A†ᵀ");
            Expect.Close(Oracle.LeastSquares(s.A, s.B), solution, 1e-9, what: "X*");
            Expect.Close(s.A * solution, s.A * (solution + nullPart), 1e-9, what: "The fit with a null part");
            Expect.AtMost(
                Math.Abs(solution.InnerProduct(nullPart)),
                1e-9 * solution.FrobeniusNorm() * s.X.FrobeniusNorm(),
                "⟨X*, null part⟩"
            );
        });

    [Seeded]
    public Property Decompositions_are_orthogonal_and_give_A_back(RandomSystem s) =>
        s.Holds(() =>
        {
            foreach (Tensor3 a in UnderEachTransform(s))
            {
                (TensorSvd thin, TensorSvd full, TensorQr qr) = (a.Svd(), a.Svd(full: true), a.Qr());
                Assert.All([thin.Reconstruct(), full.Reconstruct(), qr.Q * qr.R], product => Expect.Close(a, product));
                Assert.All([thin.U, thin.V, full.U, full.V, qr.Q], q =>
                    Expect.Close(Tensor3.Identity(q.Columns, q.Depth, q.Transform), q.Transpose() * q)
                );
                Assert.Equal((a.Rows, a.Columns), (full.S.Rows, full.S.Columns));
                Assert.Equal(
                    0,
                    Tensor3.Create(qr.R.Rows, a.Columns, a.Depth, (i, j, k) => i > j ? qr.R[i, j, k] : 0).FrobeniusNorm()
                );

                // Eckart and Young: truncating loses exactly the tubes that are dropped.
                double dropped = thin.S.Rows > 1 ? thin.S[1.., 1.., ..].FrobeniusNorm() : 0;
                Assert.Equal(dropped, (a - a.TruncatedSvd(1).Reconstruct()).FrobeniusNorm(), 1e-10 * a.FrobeniusNorm());
            }

            // A zero Fourier slice lowers the rank of bcirc(A), but not the tubal rank.
            int tubalRank = Oracle.PositiveSingularValues((s with { ZeroFourierSlice = false }).A).Length / s.Depth;
            Assert.Equal(tubalRank, s.A.TubalRank());
        });

    private static Tensor3[] UnderEachTransform(RandomSystem s)
    {
        Matrix<double> orthogonal = Tensor3.Random(s.Depth, s.Depth, 1, s.Seed).FrontalSlice(0).QR().Q;
        Tensor3 OfOrder(params int[] axes)
        {
            Tensor3 Draw(int rows, int columns) =>
                TensorN
                    .FromArray(
                        Tensor3.Random(rows, columns, axes.Aggregate((x, y) => x * y), s.Seed + rows).AsSpan(),
                        [rows, columns, .. axes]
                    )
                    .AsTensor3();
            return s.Rank is int rank ? Draw(s.Rows, rank) * Draw(rank, s.Columns) : Draw(s.Rows, s.Columns);
        }

        return
        [
            s.A,
            s.A.Under(TubeTransform.Cosine),
            s.A.Under(TubeTransform.Orthogonal(orthogonal)),
            OfOrder(s.Depth, 4),
            OfOrder(3, s.Depth, 2),
        ];
    }
}
