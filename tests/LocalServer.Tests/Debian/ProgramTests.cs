using System.Diagnostics;
using LocalServer.DocumentDb;

namespace LocalServer.Tests.Debian;

public sealed class ProgramTests
{
    [Test]
    public void A_command_runs_with_the_URI_set_and_gives_its_exit_code()
    {
        using var program = Start(new() { ["MONGODB_URI"] = SharedGateway.Server.Uri }, "sh", "-c", "echo $MONGODB_URI; exit 3");
        program.WaitForExit();

        Assert.That((program.StandardOutput.ReadLine(), program.ExitCode), Is.EqualTo((SharedGateway.Server.Uri, 3)));
    }

    [Test]
    public void A_command_that_does_not_exist_is_named()
    {
        using var program = Start(new() { ["MONGODB_URI"] = SharedGateway.Server.Uri }, "no-such-command");

        Assert.That(program.StandardError.ReadToEnd(), Does.Contain("no-such-command").And.Not.Contain("Unhandled"));
        program.WaitForExit();
        Assert.That(program.ExitCode, Is.EqualTo(127));
    }

    [Test]
    public void A_killed_program_leaves_no_server_and_no_data()
    {
        using var temp = new ScratchFolder();
        Shell.Run("chmod", "1777", temp.Path);
        // Without a mongod on it, the path leads to DocumentDB.
        var tools = Directory.CreateDirectory($"{temp.Path}/tools").FullName;
        foreach (var tool in (string[])["sh", "rm", "chown", "setpriv"])
        {
            File.CreateSymbolicLink($"{tools}/{tool}", $"/usr/bin/{tool}");
        }
        using var program = Start(new() { ["MONGODB_URI"] = "", ["MONGODB_DOWNLOAD"] = "", ["TMPDIR"] = temp.Path, ["PATH"] = tools });
        string folder, postgres;
        try
        {
            var uri = program.StandardOutput.ReadLine();
            Assert.That(uri, Is.Not.Null, program.StandardError.ReadToEnd);
            using var server = TestServer.Start(name => name == "MONGODB_URI" ? uri : null);
            Assert.That(server.Kind, Is.EqualTo(ServerKind.DocumentDB));
            Assert.That(server.Description, Does.Match(@"^DocumentDB \d\S* on PostgreSQL \d\S* \(from MONGODB_URI\)$"));
            folder = Directory.GetDirectories(temp.Path, DataFolder.Prefix + "*").Single();
            postgres = $"/proc/{File.ReadLines($"{folder}/data/postmaster.pid").First()}";
            Assert.That(postgres, Does.Exist);
        }
        finally
        {
            program.Kill();
        }

        Assert.That(() => Directory.Exists(postgres) || Directory.Exists(folder), Is.False.After(60_000, 50));
    }

    private static Process Start(Dictionary<string, string> environment, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(TestServer).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }
        return Process.Start(start);
    }
}
