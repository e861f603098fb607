using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Operators;

/// <summary>
/// The state of an extended Kaczmarz method. Z only ever moves within the range of A, so Z = B − A∗C for some C,
/// and the row residual B − Z − A∗X is A∗(C − X).
/// </summary>
internal sealed record ExtendedIterates(Spectrum X, Spectrum C, IColumnSide Columns, IRowSide Rows);
