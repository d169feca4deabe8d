using System.Diagnostics;
using MongoDB.Bson;
using TestServers;

namespace MongoRepositories.Testing.Tests;

public class LifetimeTests : UnixTest
{
    public enum Ending { Return, Kill, KillTree }

    private string[] Leftovers => Directory.GetFileSystemEntries(Fake.Folder("tmp"));

    [Test]
    public void No_server_or_data_outlives_its_process([Values] Ending ending)
    {
        Fake.AddToPath(RealPrograms);
        var owner = StartOwner();
        var server = ProcessIdOf(owner.StandardOutput.ReadLine());
        Assert.That((IsRunning(server), Leftovers.Length), Is.EqualTo((true, 1)));

        if (ending == Ending.Return)
        {
            owner.StandardInput.Close();
        }
        else
        {
            owner.Kill(entireProcessTree: ending == Ending.KillTree);
        }

        WaitUntil(() => !IsRunning(server) && Leftovers.Length == 0);
    }

    [Test]
    public void A_server_that_was_just_starting_does_not_outlive_a_killed_process()
    {
        // This mongod goes on only once its owner is dead, and its output is not the dead owner's pipe.
        var (pidFile, go) = (Path.Combine(Fake.Folder("log"), "pid"), Path.Combine(Fake.Folder("log"), "go"));
        AddScript("mongod", $"""
            [ "$1" = --version ] && exec "$mongod" --version
            echo $$ > "{pidFile}.new"; mv "{pidFile}.new" "{pidFile}"
            until [ -e "{go}" ]; do sleep 0.1; done
            exec "$mongod" "$@" > /dev/null 2>&1
            """);
        var owner = StartOwner();
        WaitUntil(() => File.Exists(pidFile));

        owner.Kill();
        WaitUntil(() => Leftovers.Length == 0);
        File.WriteAllText(go, "");

        var server = int.Parse(File.ReadAllText(pidFile), provider: null);
        WaitUntil(() => !IsRunning(server) && Leftovers.Length == 0);
    }

    [Test]
    public void A_process_that_has_taken_a_dead_servers_id_is_left_alone()
    {
        using var bystander = Process.Start("sleep", "600");
        var folder = Fake.Folder("tmp/data");
        File.WriteAllText(Path.Combine(folder, "mongod.pid"), $"{bystander.Id}");

        new Watchdog(folder).Dispose();

        WaitUntil(() => Leftovers.Length == 0);
        var survived = !bystander.HasExited;
        bystander.Kill();
        Assert.That(survived);
    }

    [Test]
    public void A_start_deletes_abandoned_data_and_nothing_else()
    {
        Fake.AddToPath(RealPrograms);
        StartOwner().StandardOutput.ReadLine();
        var living = Leftovers.Single();
        var unrelated = Fake.Folder("tmp/mongo-test-server-notes/data");
        var abandoned = Path.GetDirectoryName(Fake.Folder("tmp/mongo-test-server-old/data"));
        File.WriteAllText(Path.Combine(abandoned, "owner.lock"), "");

        StartOwner().StandardOutput.ReadLine();

        Assert.That(new[] { living, unrelated, abandoned }.Select(Directory.Exists), Is.EqualTo(new[] { true, true, false }));
    }

    [Test]
    public void A_process_that_ends_without_disposing_drops_its_databases_on_an_existing_server()
    {
        using var existing = TestCluster.Start(Topology.Standalone);
        Fake.Variables["MONGODB_URI"] = existing.ConnectionString;
        var owner = StartOwner();
        var notes = Notes(owner.StandardOutput.ReadLine());
        notes.InsertOne([]);

        owner.StandardInput.Close();
        owner.WaitForExit();

        Assert.That(notes.CountDocuments(new BsonDocument()), Is.Zero);
    }

    // A container may have nothing that collects an orphan, which then stays in the list of processes as a zombie.
    private static bool IsRunning(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return process.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }
}
