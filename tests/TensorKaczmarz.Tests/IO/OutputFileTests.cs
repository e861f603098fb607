namespace TensorKaczmarz.Tests.IO;

public sealed class OutputFileTests : FileTests
{
    [Fact]
    public void A_failure_midway_leaves_the_old_file_and_nothing_else()
    {
        string path = Write("out.txt", "old");
        Assert.Throws<IOException>(() => OutputFile.Write(path, stream =>
            {
                stream.Write(new byte[1 << 20]);
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Fact]
    public void A_target_that_cannot_be_written_is_found_at_once()
    {
        Expect.Refused<IOException>(() => new OutputFile(At("missing/out.txt")).Dispose(), "out.txt", "folder does not exist");
        Expect.Refused<IOException>(() => new OutputFile(Folder).Dispose(), "is a folder");
    }

    [Fact]
    public void A_link_is_written_through()
    {
        File.CreateSymbolicLink(At("link"), Write("real", "old"));
        OutputFile.Write(At("link"), stream => stream.Write("new"u8));
        Assert.Equal(("new", At("real")), (File.ReadAllText(At("real")), new FileInfo(At("link")).LinkTarget));
    }
}
