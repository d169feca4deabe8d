using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.AtTheLimits;

public abstract class LimitTest : DatabaseTest
{
    protected INodes Nodes { get; private set; }

    protected IMongoTemplate Template { get; private set; }

    [SetUp]
    public void Arrange()
    {
        var factory = new MongoRepositoryFactory(Database);
        (Nodes, Template) = (factory.Create<INodes>(), factory.Template);
    }

    protected INodes Edited(Action<BsonDocument> edit) => new MongoRepositoryFactory(
        Database, null, new ServiceCollection().AddSingleton<IEntityListener<Node>>(new Editor(edit)).BuildServiceProvider())
        .Create<INodes>();

    /// <summary>Checks that a call sends nothing, and that its error names the cause and the cure.</summary>
    protected TError Refused<TError>(Action call, string cause, string cure)
        where TError : Exception
    {
        Commands.Clear();
        var error = Assert.Throws<TError>(() => call());
        Assert.That(error.Message, Does.Contain(cause).And.Contain(cure));
        Assert.That(Commands.Names, Is.Empty);
        return error;
    }
}
