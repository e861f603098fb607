/// The public API analyzer does not read F#, so this holds the F# package to its recorded surface.
module TensorKaczmarz.Tests.SurfaceTests

open System.IO
open System.Reflection
open TensorKaczmarz.FSharp
open Xunit

[<Fact>]
let ``the public surface is the recorded one`` () =
    let declared =
        BindingFlags.Public
        ||| BindingFlags.Static
        ||| BindingFlags.Instance
        ||| BindingFlags.DeclaredOnly

    let surface =
        [
            for owner in typeof<Outcome>.Assembly.GetExportedTypes() do
                for method in owner.GetMethods declared do
                    if not method.IsVirtual then
                        System.Text.RegularExpressions.Regex.Replace($"{owner.Name}: {method}", @"(\w+\.)+(?=\w)", "")
        ]
        |> List.sortWith (fun left right -> System.String.CompareOrdinal(left, right))

    let recorded = File.ReadAllLines(Path.Join(__SOURCE_DIRECTORY__, "PublicAPI.txt"))
    Assert.Equal<string>(recorded, surface)
