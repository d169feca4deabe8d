using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Customizing;

public class KeyedTemplateTests : DatabaseTest
{
    public interface IArchiving
    {
        void Archive(Tag tag);
    }

    public interface IArchivedTags : IMongoRepository<Tag, int>, IArchiving;

    [Test]
    public void A_fragment_that_names_another_databases_template_gets_that_one()
    {
        var archive = Client.GetDatabase(NewDatabaseName());
        using var services = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IArchivedTags>().AddFragment<IArchiving, Mover>())
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => archive).UseServiceKey("archive").AddRepository<ITags>())
            .BuildServiceProvider();
        var tags = services.GetRequiredService<IArchivedTags>();

        tags.Archive(tags.Save(new(1, "old")));

        Assert.That(services.GetRequiredService<ITags>().FindAll(), Is.EqualTo([new Tag(1, "old")]));
        Assert.That(tags.Count(), Is.Zero);
    }

    public sealed class Mover([FromKeyedServices("archive")] IMongoTemplate archive, IMongoTemplate own) : IArchiving
    {
        public void Archive(Tag tag) => own.Remove(archive.Save(tag));
    }
}
