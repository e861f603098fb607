using System.Text.Json.Nodes;

namespace Mutation;

/// <summary>One change to the source, as Stryker's report gives it.</summary>
internal sealed record Mutant(int Id, string File, int Line, int Column, string Replacement, string Source)
{
    /// <summary>Those that compile, in the order of the source. Stryker ignores a block that holds finer mutants.</summary>
    public static Mutant[] ReadAll(string reportPath)
    {
        JsonObject files = JsonNode.Parse(System.IO.File.ReadAllText(reportPath))!["files"]!.AsObject();
        return
        [
            .. from file in files
            let lines = ((string)file.Value!["source"]!).Split('\n')
            from entry in file.Value!["mutants"]!.AsArray()
            where (string?)entry["status"] is not ("CompileError" or "Ignored")
            let mutant = Read(entry, Path.GetFileName(file.Key), lines)
            orderby mutant.File, mutant.Line, mutant.Column, mutant.Replacement
            select mutant,
        ];
    }

    public override string ToString() => $"{File}:{Line}:{Column}  {Source}  =>  {Replacement}";

    private static Mutant Read(JsonNode entry, string file, string[] lines)
    {
        JsonNode start = entry["location"]!["start"]!;
        int line = (int)start["line"]!;
        int id = Program.Number((string)entry["id"]!);
        string replacement = ((string)entry["replacement"]!).ReplaceLineEndings(" ");
        return new Mutant(id, file, line, (int)start["column"]!, replacement, lines[line - 1].Trim());
    }
}
