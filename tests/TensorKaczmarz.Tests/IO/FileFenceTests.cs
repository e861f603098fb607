using System.Diagnostics;

namespace TensorKaczmarz.Tests.IO;

public sealed class FileFenceTests : FileTests
{
    private static readonly Tensor3 Values = Tensor3.Random(3, 4, 2, seed: 1);

    public FileFenceTests()
    {
        // The name of the folder outside starts as the root's does.
        Directory.CreateDirectory(At("root/sub"));
        Directory.CreateDirectory(At("root2/deep"));
        Npy.Write(At("root/a.npy"), Values);
        Npy.Write(At("root2/a.npy"), 2 * Values);
        VariableFile.Write(At("root2/v.mat:P"), Values);
        File.CreateSymbolicLink(At("root/out.npy"), "../root2/a.npy");
        File.CreateSymbolicLink(At("root/dangling.npy"), "../root2/none.npy");
        File.CreateSymbolicLink(At("root/v.mat"), "../root2/v.mat");
        File.CreateSymbolicLink(At("root/climbs.npy"), "deep/../a.npy");
        File.CreateSymbolicLink(At("root/circle.npy"), "circle.npy");
        Directory.CreateSymbolicLink(At("root/deep"), At("root2/deep"));
    }

    [Theory]
    [InlineData("root2/a.npy")]
    [InlineData("root2/none/none.npy")]
    [InlineData("root/../root2/a.npy")]
    [InlineData("root/out.npy")]
    [InlineData("root/dangling.npy")]
    [InlineData("root/climbs.npy")]
    [InlineData("root/circle.npy")]
    [InlineData("root/deep/new.npy")]
    [InlineData("root/v.mat")]
    public void A_way_out_is_refused_alike_whether_or_not_the_file_exists(string name)
    {
        using IDisposable fence = Enter();
        AssertOutside(At(name), () => ArrayFile.Read(At(name)));
        AssertOutside(At(name), () => TableFile.Open(At(name)));
        AssertOutside(At(name), () => new OutputFile(At(name)).Dispose());
    }

    [Fact]
    public void A_variable_does_not_show_whether_its_file_exists()
    {
        using IDisposable fence = Enter();
        AssertOutside(At("root2/a.npy:P"), () => ArrayFile.Read(At("root2/a.npy:P")));
        AssertOutside(At("root2/b.npy:P"), () => ArrayFile.Read(At("root2/b.npy:P")));
        AssertOutside(At("root/v.mat"), () => VariableFile.Write(At("root/v.mat:Q"), Values));
    }

    [Fact]
    public void What_is_checked_is_what_is_opened()
    {
        using IDisposable fence = Enter();
        Assert.Equal(Values.Values, Npy.Read(At("root/deep/../a.npy")).Values);
    }

    [Fact]
    public void Links_within_a_root_that_is_itself_a_link_are_followed()
    {
        Directory.CreateSymbolicLink(At("alias"), "root");
        File.CreateSymbolicLink(At("root/sub/link.npy"), "../a.npy");
        using IDisposable fence = FileFence.Enter(At("alias"), "w1");
        Npy.Write(At("alias/sub/link.npy"), 3 * Values);
        Assert.Equal((3 * Values).Values, Npy.Read(At("root/a.npy")).Values);
    }

    [Theory]
    [InlineData("a.npy")]
    [InlineData("none.dat")]
    public void A_signal_file_cannot_lie_outside(string target)
    {
        string header = Write("root/r.hea", "r 1 250 4\nr.dat 16\n");
        File.CreateSymbolicLink(At("root/r.dat"), At($"root2/{target}"));
        using IDisposable fence = Enter();
        AssertOutside(Path.Join(FileFence.Root, "r.dat"), () => TableFile.Open(header));
    }

    [Fact]
    public void A_pipe_and_an_open_file_from_outside_are_refused_on_Linux()
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        using Process making = Process.Start("mkfifo", [At("root/pipe")]);
        making.WaitForExit();
        using FileStream swappedIn = File.OpenRead(At("root2/a.npy"));
        using IDisposable fence = Enter();
        AssertOutside(At("root/pipe"), () => FileFence.Require(At("root/pipe")));
        AssertOutside("a.npy", () => FileFence.RequireOpened(swappedIn, "a.npy"));
    }

    [Fact]
    public void An_output_whose_folder_has_become_a_way_out_is_not_committed()
    {
        using IDisposable fence = Enter();
        using var output = new OutputFile(At("root/sub/x"));
        Directory.Move(At("root/sub"), At("root2/sub"));
        Directory.CreateSymbolicLink(At("root/sub"), At("root2/sub"));
        AssertOutside(At("root/sub/x"), output.Commit);
        Assert.Empty(Directory.GetFiles(At("root2/sub")));
    }

    [Fact]
    public async Task The_fence_follows_into_tasks_and_ends_when_it_is_disposed()
    {
        using (Enter())
        {
            Assert.False(await Task.Run(() => FileFence.Allows(At("root2/a.npy"))));
        }

        Assert.True(FileFence.Allows(At("root2/a.npy")));
    }

    [Fact]
    public void Scratch_files_lie_under_the_root()
    {
        using IDisposable fence = Enter();
        using FileStream scratch = ScratchFile.Open();
        Assert.Equal(FileFence.Root, Path.GetDirectoryName(scratch.Name));
    }

    [Fact]
    public void Only_the_leftovers_of_one_tag_are_removed()
    {
        using IDisposable first = Enter();
        using var left = new OutputFile(At("root/sub/x"));
        using IDisposable second = FileFence.Enter(At("root"), "w1-b");
        using var running = new OutputFile(At("root/sub/y"));
        FileFence.RemoveLeftovers(At("root/sub"), "w1");
        Assert.Matches(@"\.tkz-w1-b-[0-9a-f]{32}\.part$", Assert.Single(Directory.GetFiles(At("root/sub"))));
        Assert.Throws<ArgumentException>(() => FileFence.RemoveLeftovers(At("root/sub"), "*"));
    }

    private static void AssertOutside(string path, Action open) =>
        Assert.Equal($"{path} is outside the worker's root.", Assert.Throws<UnauthorizedAccessException>(open).Message);

    private IDisposable Enter() => FileFence.Enter(At("root"), "w1");
}
