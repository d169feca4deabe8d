using System.Diagnostics;
using System.Runtime.Versioning;

[assembly: UnsupportedOSPlatform("windows")]

namespace MongoRepositories.Testing.Tests;

/// <summary>Puts scripts on the fake machine's PATH, and runs <see cref="Owner"/> on it.</summary>
public abstract class UnixTest : KitTest
{
    /// <summary>What an installer does when it succeeds.</summary>
    protected const string Install = """mkdir -p "$prefix/bin"; ln -s "$mongod" "$prefix/bin/mongod" """;

    private const int PatienceMilliseconds = 60_000;

    private readonly List<Process> _owners = [];

    /// <summary>One line for each run of an installer: its name and its arguments.</summary>
    protected string[] Installs => File.Exists(Log) ? File.ReadAllLines(Log) : [];

    private string Log => Path.Combine(Fake.Folder("log"), "installs");

    [TearDown]
    public void EndOwners()
    {
        foreach (var owner in _owners)
        {
            owner.StandardInput.Close();
            owner.WaitForExit();
            owner.Dispose();
        }
        _owners.Clear();
    }

    protected static void WaitUntil(Func<bool> condition) => Assert.That(condition, Is.True.After(PatienceMilliseconds, 20));

    protected void AddScript(string name, string body)
    {
        var path = Path.Combine(Fake.Folder("bin"), name);
        File.WriteAllText(path, $"#!/bin/sh\nPATH=$PATH:/usr/bin:/bin\nmongod=\"{RealPrograms}/mongod\"\n{body}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
    }

    protected void AddInstaller(string name, string body = Install) =>
        AddScript(name, $"prefix=$5\necho {name} \"$@\" >> \"{Log}\"\n{body}");

    /// <summary>Its temporary folder is the fake machine's <c>tmp</c>.</summary>
    protected Process StartOwner()
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Owner).Assembly.Location])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["TMPDIR"] = Fake.Folder("tmp"), ["DOTNET_EnableDiagnostics"] = "0" },
        };
        start.Environment.Remove(Machine.UriVariable);
        start.Environment.Remove(Machine.VersionVariable);
        foreach (var (name, value) in Fake.Variables)
        {
            start.Environment[name] = value;
        }
        _owners.Add(Process.Start(start));
        return _owners[^1];
    }
}
