using MongoDB.Driver;
using Tag = MongoRepositories.IntegrationTests.Customizing.Tag;

namespace MongoRepositories.IntegrationTests.Transactions;

public class UncoveredMethodTests : DatabaseTest
{
    public interface ILazyTags : IMongoRepository<Tag, int>
    {
        [Transactional]
        IEnumerable<Tag> Import(IEnumerable<Tag> tags)
        {
            foreach (var tag in tags)
            {
                yield return Insert(tag);
            }
        }
    }

    public interface IHelpedTags : IMongoRepository<Tag, int>
    {
        void Swap(Tag old, Tag added) => Replace(old, added);

        [Transactional]
        private void Replace(Tag old, Tag added)
        {
            Delete(old);
            Insert(added);
        }
    }

    [Test]
    public void An_iterator_cannot_be_transactional() => Assert.That(
        () => new MongoRepositoryFactory(Database).Create<ILazyTags>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Import").And.Message.Contains("Return a list"));

    [Test]
    public void An_attribute_on_a_method_that_no_call_of_the_repository_passes_is_refused()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.UseBaseRepository(typeof(Archiving<,>)));

        var problems = Assert.Throws<RepositoryDefinitionException>(() => factory.Create<IHelpedTags>()).Problems;

        Assert.That(problems, Has.Count.EqualTo(3));
        Assert.That(problems, Has.One.Match(@"\[Transactional\] .*Replace").And.One.Match(@"\[Transactional\] .*DeleteWhereAsync"));
        Assert.That(problems, Has.One.Match(@"\[IgnoreQueryFilters\] .*DeleteWhereAsync"));
    }

    public class Archiving<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        [Transactional, IgnoreQueryFilters]
        protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken)
        {
            var matches = await Template.FindAsync(filter, null, cancellationToken);
            await Template.InCollection("archive").InsertAllAsync(matches, cancellationToken);
            return await base.DeleteWhereAsync(filter, cancellationToken);
        }
    }
}
