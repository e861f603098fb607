// Verifies a small solver, plants a bug in it, and shows the counterexample.
// Run `dotnet pack -c Release` once first.
#r "nuget: TensorKaczmarz.Verification"

open TensorKaczmarz
open TensorKaczmarz.Verification

/// Steepest descent on ‖A∗X − B‖², from a start that depends on the system.
let descend (start: Tensor3 -> Tensor3 -> Tensor3) (a: Tensor3) (b: Tensor3) =
    let target = 1e-8 * a.MultiplyTransposed(b).FrobeniusNorm()

    let rec improve (x: Tensor3) stepsLeft =
        let gradient = a.MultiplyTransposed(b - a * x)

        if stepsLeft = 0 || gradient.FrobeniusNorm() <= target then
            x
        else
            let length = (gradient.FrobeniusNorm() / (a * gradient).FrobeniusNorm()) ** 2.0
            improve (x + length * gradient) (stepsLeft - 1)

    improve (start a b) 2000

let zeros (a: Tensor3) (b: Tensor3) = Tensor3(a.Columns, b.Columns, a.Depth)

// The bug: a random start, of about the right size. It fits B just as well, but X keeps a part that A cannot see.
let guess (a: Tensor3) (b: Tensor3) =
    b.FrobeniusNorm() / a.FrobeniusNorm()
    * Tensor3.Random(a.Columns, b.Columns, a.Depth, 1)

// Steepest descent is slow, so it is only asked for condition numbers up to 4.
let check start =
    SolverLaws.Check((fun a b -> descend start a b), LawOptions(MaxCondition = 4.0))

let right, wrong = check zeros, check guess
printfn "From zero: %O\n\nFrom a guess: %O" right wrong

if not right.Passed || wrong.Passed then
    failwith "The laws should accept the first solver and reject the second."
