using EphemeralMongo;
using MongoDB.Driver;

namespace LocalServer.Tests;

public sealed class ServerChoiceTests
{
    [Test]
    public void Each_route_is_taken_only_when_those_before_it_are_not_there()
    {
        using var folder = new ScratchFolder();
        folder.Write(OperatingSystem.IsWindows() ? "mongod.exe" : "mongod");
        var environment = new Dictionary<string, string>
        {
            ["MONGODB_URI"] = "mongodb://given",
            ["MONGODB_DOWNLOAD"] = "7",
            ["PATH"] = $"{folder.Path}-missing{Path.PathSeparator}{folder.Path}",
        };

        Assert.That(Choose(), Is.EqualTo(new ServerChoice.Running("mongodb://given")));
        environment["MONGODB_URI"] = "";
        Assert.That(Choose(), Is.EqualTo(new ServerChoice.Mongod(null, MongoVersion.V7)));
        environment.Remove("MONGODB_DOWNLOAD");
        Assert.That(((ServerChoice.Mongod)Choose()).Folder, Is.EqualTo(folder.Path));
        environment.Remove("PATH");
        Assert.That(Choose(), Is.EqualTo(new ServerChoice.DocumentDb()));
        Assert.That(((ServerChoice.Mongod)Choose(onDebian: false)).Folder, Is.Null);

        ServerChoice Choose(bool onDebian = true) => ServerChoice.Make(name => environment.GetValueOrDefault(name), onDebian);
    }

    [Test]
    public void A_version_that_cannot_be_downloaded_is_refused_with_those_that_can([Values("4.4", "5", "latest")] string version) =>
        Assert.That(
            () => ServerChoice.Make(name => name == "MONGODB_DOWNLOAD" ? version : null, onDebian: true),
            Throws.InvalidOperationException.With.Message.Contains($"'{version}'").And.Message.Contains("6, 7, 8"));

    [TestCase("mongodb://host:1", "mongodb://host:1/shop")]
    [TestCase("mongodb://host/other?replicaSet=rs", "mongodb://host/shop?replicaSet=rs")]
    public void Naming_a_database_keeps_the_rest_of_the_connection_string(string given, string expected) =>
        Assert.That(TestServer.WithDatabase(given, "shop"), Is.EqualTo(expected));

    [TestCase("mongodb://user:secret@host", "admin")]
    [TestCase("mongodb://user:secret@host/users", "users")]
    [TestCase("mongodb://user:secret@host/other?authSource=users", "users")]
    public void Naming_a_database_does_not_move_the_login(string given, string source) =>
        Assert.That(MongoClientSettings.FromConnectionString(TestServer.WithDatabase(given, "shop")).Credential.Source, Is.EqualTo(source));

    [Test]
    public void The_entry_point_leaves_the_name_Program_to_projects_that_reference_it() =>
        Assert.That(typeof(TestServer).Assembly.GetTypes().Select(type => type.Name), Has.None.EqualTo("Program"));
}
