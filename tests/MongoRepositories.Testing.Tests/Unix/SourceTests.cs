namespace MongoRepositories.Testing.Tests;

public class SourceTests : UnixTest
{
    private const string Fail = "echo 'nothing provides it' >&2; exit 1";

    [Test]
    public async Task A_mongod_on_PATH_comes_before_conda_forge([Values(null, "6", "6.1", "6.1.10")] string version)
    {
        AddInstaller("micromamba");
        AddMongodThatClaims("6.1.10");

        await using var server = await Fake.StartAsync(new() { Version = version });

        Assert.That(server.Description, Does.EndWith($"(from {Fake.Folder("bin")})"));
        Assert.That(Installs, Is.Empty);
    }

    [Test]
    public void A_mongod_of_another_version_than_was_asked_for_is_passed_over([Values("5.0", "6.1.1")] string version)
    {
        AddInstaller("micromamba", Fail);
        AddMongodThatClaims("6.1.10");

        Assert.That(Fake.Failure(new() { Version = version }), Does.Contain("/bin/mongod is version 6.1.10."));
        Assert.That(Installs, Has.Length.EqualTo(1));
    }

    [Test]
    public void A_mongod_that_does_not_run_is_passed_over()
    {
        AddScript("mongod", "echo 'Illegal instruction'; exit 132");

        Assert.That(Fake.Failure(), Does.Contain("mongod does not run: Illegal instruction").And.Contain(FakeMachine.Offline));
    }

    [Test]
    public void A_mongod_that_does_not_start_is_reported_with_its_own_words()
    {
        AddInstaller("micromamba");
        AddMongodThatClaims("8.0.1", "echo 'The disk is full'; exit 100");

        Assert.That(Fake.Failure(), Does.Contain("did not start").And.Contain("The disk is full"));
        Assert.That(Installs, Is.Empty);
    }

    [Test]
    public async Task A_server_whose_port_was_taken_is_started_on_another()
    {
        var tried = Path.Combine(Fake.Folder("log"), "tried");
        AddMongodThatClaims("8.0.1", $"""[ -e "{tried}" ] && exec "$mongod" "$@"; touch "{tried}"; exit 48""");

        await using var server = await Fake.StartAsync();

        Assert.That(tried, Does.Exist);
        Assert.That(Admin(server.ConnectionString, "{ ping: 1 }")["ok"].ToInt32(), Is.EqualTo(1));
    }

    [Test]
    public async Task Conda_forge_comes_before_the_download_and_is_cached()
    {
        AddInstaller("micromamba");
        await (await Fake.StartAsync()).DisposeAsync();
        File.Delete(Path.Combine(Fake.Folder("bin"), "micromamba"));

        await using var server = await Fake.StartAsync();

        Assert.That(server.Description, Does.EndWith("(from conda-forge)"));
        Assert.That(Installs.Single(), Does.Contain(Fake.Folder("cache")));
        Assert.That(Installs.Single(), Does.EndWith("--override-channels --channel conda-forge mongodb=8.0"));
    }

    [Test]
    public void Each_installer_is_tried_in_turn_and_its_failure_is_told()
    {
        string[] installers = ["micromamba", "mamba", "conda"];
        Array.ForEach(installers, name => AddInstaller(name, Fail));

        var failure = Fake.Failure();

        Assert.That(Installs.Select(line => line.Split(' ')[0]), Is.EqualTo(installers));
        Assert.That(failure, Does.Contain("/conda did not install mongodb=8.0 from conda-forge: nothing provides it"));
        Assert.That(failure, Does.Contain(FakeMachine.Offline));
    }

    [TestCase(null, null, "8.0")]
    [TestCase(null, "7.0", "7.0")]
    [TestCase("5.0", "7.0", "5.0")]
    public void The_version_is_the_option_or_the_variable_or_the_default(string option, string variable, string expected)
    {
        AddInstaller("conda", Fail);
        Fake.Variables["MONGODB_VERSION"] = variable;

        Assert.That(Fake.Failure(new() { Version = option }), Does.Contain($"could not start MongoDB {expected}."));
        Assert.That(Installs.Single(), Does.EndWith($" mongodb={expected}"));
    }

    [Test]
    public async Task A_cached_version_does_not_stand_in_for_another()
    {
        AddInstaller("mamba");

        await (await Fake.StartAsync(new() { Version = "7.0" })).DisposeAsync();
        await (await Fake.StartAsync(new() { Version = "8.3" })).DisposeAsync();

        Assert.That(Installs.Select(line => line.Split('=')[^1]), Is.EqualTo(new[] { "7.0", "8.3" }));
    }

    [Test]
    public void Parallel_first_starts_share_one_download()
    {
        AddInstaller("micromamba", $"sleep 2; {Install}");

        var owners = Enumerable.Range(0, 3).Select(_ => StartOwner()).ToList();

        Assert.That(owners.Select(owner => ProcessIdOf(owner.StandardOutput.ReadLine())).ToList(), Is.Unique);
        Assert.That(Installs, Has.Length.EqualTo(1));
    }

    [Test]
    public async Task A_cancelled_installation_is_not_taken_for_a_finished_one()
    {
        AddInstaller("micromamba", $"{Install}; sleep 600");
        using var cancellation = new CancellationTokenSource();
        var start = Fake.StartAsync(token: cancellation.Token);
        WaitUntil(() => InstalledServers().Length == 1);
        await cancellation.CancelAsync();
        Assert.CatchAsync<OperationCanceledException>(() => start);
        AddInstaller("micromamba");

        await using var server = await Fake.StartAsync();

        Assert.That((Installs.Length, InstalledServers().Length), Is.EqualTo((2, 1)));
    }

    [Test]
    public void A_cache_that_cannot_be_made_names_the_variable_that_moves_it()
    {
        AddInstaller("micromamba");
        Fake.Variables[Machine.CacheVariable] = Path.Combine(Fake.Folder("bin"), "micromamba");

        Assert.That(Fake.Failure(), Does.Contain("cannot be used; set MONGODB_TEST_CACHE"));
    }

    private string[] InstalledServers() => Directory.GetFiles(Fake.Folder("cache"), "mongod", SearchOption.AllDirectories);

    private void AddMongodThatClaims(string version, string start = """exec "$mongod" "$@" """) =>
        AddScript("mongod", $"""[ "$1" = --version ] && echo 'db version v{version}' && exit{"\n"}{start}""");
}
