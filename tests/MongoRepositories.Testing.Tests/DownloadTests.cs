using EphemeralMongo;

namespace MongoRepositories.Testing.Tests;

/// <summary>The last source, on a machine that has no other. The download itself is replaced by programs that are here already.</summary>
public class DownloadTests : KitTest
{
    [Test]
    public async Task Without_another_source_MongoDB_8_is_downloaded()
    {
        var asked = ServeRealPrograms();

        await using var server = await Fake.StartAsync();

        Assert.That(asked, Is.EqualTo(new[] { MongoVersion.V8 }));
        Assert.That(server.Description, Does.EndWith("(downloaded by EphemeralMongo)"));
    }

    [Test]
    public async Task A_download_of_another_version_than_was_asked_for_is_refused()
    {
        var real = await CommandResult.RunAsync(Machine.Executable(RealPrograms, "mongod"), ["--version"], default);
        var (version, major) = real.Output.Contains("version v7.", StringComparison.Ordinal)
            ? ("6.0", MongoVersion.V6)
            : ("7.0", MongoVersion.V7);
        var asked = ServeRealPrograms();

        Assert.That(Fake.Failure(new() { Version = version }), Does.Contain("EphemeralMongo's download is version "));
        Assert.That(asked, Is.EqualTo(new[] { major }));
    }

    [Test]
    public void A_version_that_cannot_be_downloaded_is_not_tried([Values("5.0", "8.3", "8.0.23")] string version)
    {
        var asked = ServeRealPrograms();

        Assert.That(Fake.Failure(new() { Version = version }), Does.Contain("downloads only the newest release of MongoDB 6, 7 or 8"));
        Assert.That(asked, Is.Empty);
    }

    [Test]
    public void A_failure_says_what_was_tried_and_what_to_install()
    {
        Fake.Variables["MONGODB_URI"] = Fake.Variables["MONGODB_VERSION"] = " ";

        Assert.That(Fake.Failure(), Is.EqualTo($"""
            MongoTestServer could not start MongoDB 8.0. It tried, in order:
            - MONGODB_URI is not set.
            - There is no mongod on PATH.
            - None of micromamba, mamba and conda is on PATH.
            - EphemeralMongo could not download and start it: {FakeMachine.Offline}
            Install micromamba or MongoDB 8.0 and put it on PATH, or set MONGODB_URI to a running server.
            """.ReplaceLineEndings()));
    }

    [Test]
    public void A_malformed_version_names_its_setting([Values("latest", "8.", "../8", "8.0 python", "8.0.1.2")] string version)
    {
        Fake.Variables["MONGODB_VERSION"] = version;

        Assert.That(Fake.Failure(), Does.StartWith($"MONGODB_VERSION is '{version}'"));
        Assert.That(
            () => Fake.StartAsync(new() { Version = version }),
            Throws.ArgumentException.With.Message.StartsWith($"MongoTestServerOptions.Version is '{version}'"));
    }

    private List<MongoVersion> ServeRealPrograms()
    {
        List<MongoVersion> asked = [];
        Fake.Download = (options, token) =>
        {
            asked.Add(options.Version);
            options.BinaryDirectory = RealPrograms;
            return MongoRunner.RunAsync(options, token);
        };
        return asked;
    }
}
