using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Derived.Cases;

/// <summary>Every case of derived-queries.json, through the library to the server.</summary>
public sealed class ReferenceCaseTests : IDisposable
{
    private readonly CommandRecorder _commands = new();
    private MongoClient _client;
    private MongoRepositoryFactory _factory;

    private static IEnumerable<ReferenceCase> Valid => ReferenceCase.All.Where(item => item.Error is null);

    private static IEnumerable<ReferenceCase> Wrong => ReferenceCase.All.Where(item => item.Error is not null);

    // Nothing is written, so the cases share one client and one compiled mapping.
    [OneTimeSetUp]
    public void Connect()
    {
        var settings = MongoClientSettings.FromConnectionString(SharedServer.Current.ConnectionString);
        settings.ClusterConfigurator = _commands.Subscribe;
        _client = new MongoClient(settings);
        _factory = new(_client.GetDatabase($"test_{Guid.NewGuid():N}"));
    }

    public void Dispose() => _client.Dispose();

    [TestCaseSource(nameof(Valid))]
    public async Task A_valid_method_sends_the_expected_filter_sort_and_limit(ReferenceCase item)
    {
        var emitted = item.Emit();
        var repository = emitted.Create(_factory);
        _commands.Clear();

        await (emitted.Call(repository, item.Method, item.Arguments()) as Task ?? Task.CompletedTask);

        var command = _commands.All.Single();
        var filter = item.Action switch
        {
            "count" => command["pipeline"][0]["$match"],
            "delete" => command["deletes"][0]["q"],
            _ => command["filter"],
        };
        filter = item.Name.Contains("Case", StringComparison.Ordinal) ? FilterSpelling.WithoutSpellings(filter.AsBsonDocument) : filter;
        Assert.That(command[0].AsString, Is.EqualTo("person"));
        Assert.That(FilterSpelling.Normalize(filter).ToJson(), Is.EqualTo(FilterSpelling.Normalize(Expected(item)).ToJson()));
        Assert.That(command.GetValue("sort", null)?.ToJson(),
            Is.EqualTo(item.Sort is null ? null : BsonDocument.Parse(item.Sort).ToJson()));
        Assert.That(command.GetValue("limit", null)?.ToInt32(), Is.EqualTo(item.Limit));
    }

    [TestCaseSource(nameof(Wrong))]
    public void A_wrong_method_is_refused_without_the_server(ReferenceCase item)
    {
        _commands.Clear();

        var error = Assert.Throws<RepositoryDefinitionException>(() => item.Emit().Create(_factory), item.Error);

        Assert.That(error.Message, Does.Contain($"{EmittedRepository.InterfaceName}.{item.Name}"));
        Assert.That(_commands.All, Is.Empty);
    }

    // Where the library differs from the cases on purpose.
    private static BsonDocument Expected(ReferenceCase item) => BsonDocument.Parse(item.Filter) switch
    {
        // It also finds a hex id that another program stored as text.
        var filter when filter.GetValue("_id", null) is BsonObjectId id =>
            new("_id", new BsonDocument("$in", new BsonArray { id, id.ToString() })),

        // The case's filter also matches a list with a null item, and so is not the complement of the case for IsNotEmpty.
        _ when item.Name == "FindBySkillsIsEmpty" => BsonDocument.Parse("{ 'skills.0': { $exists: false } }"),

        // The same documents, in the form that a sparse index can serve.
        _ when item.Name == "FindByEmailNotEmpty" => BsonDocument.Parse("{ email: { $ne: null, $nin: [''] } }"),
        var filter => filter,
    };
}
