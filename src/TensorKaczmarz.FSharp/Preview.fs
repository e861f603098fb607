/// A tensor as text, cut down to what fits on a screen.
module internal TensorKaczmarz.FSharp.Preview

open System
open TensorKaczmarz

let private shownRows = 6
let private shownColumns = 6
let private shownSlices = 3
let private shownTubeEntries = 10

/// The first items, and then the ellipsis if any were left out.
let private abridge (limit: int) (length: int) (ellipsis: string) (item: int -> string) : string list =
    let shown = List.init (min limit length) item
    if length > limit then shown @ [ ellipsis ] else shown

let private line (limit: int) (length: int) (entry: int -> float) : string =
    let cell index =
        FormattableString.Invariant $"{entry index, 11:G4}"

    abridge limit length " …" cell |> String.concat ""

let private frontalSlice (tensor: Tensor3) (k: int) : string =
    let row i =
        line shownColumns tensor.Columns (fun j -> tensor[i, j, k])

    let heading = $"[*, *, {k}]"
    let rows = abridge shownRows tensor.Rows "          ⋮" row
    String.concat "\n" (heading :: rows)

let ofTensor (tensor: Tensor3) : string =
    let body =
        if tensor.Rows = 1 && tensor.Columns = 1 then
            [ line shownTubeEntries tensor.Depth (fun k -> tensor[0, 0, k]) ]
        else
            abridge shownSlices tensor.Depth "…" (frontalSlice tensor)

    String.concat "\n" (string tensor :: body)
