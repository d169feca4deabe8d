using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class SoftDeleteExamples : DatabaseTest
{
    public class Draft
    {
        public string? Id { get; set; }
        [SoftDelete] public DateTime? DeletedAt { get; set; }
    }

    public interface IDrafts : IMongoRepository<Draft, string>
    {
        [IgnoreQueryFilters(QueryFilterNames.SoftDelete)]
        List<Draft> FindByDeletedAtIsNotNull();

        [IgnoreQueryFilters(QueryFilterNames.SoftDelete)]
        long DeleteByDeletedAtBefore(DateTime limit);
    }

    [Test]
    public async Task List_restore_and_purge()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (drafts, template) = (factory.Create<IDrafts>(), factory.Template);
        var id = drafts.SaveAll([new(), new(), new()])[0].Id;
        drafts.DeleteAll();
        var limit = DateTime.UtcNow.AddDays(1);

        var withDeleted = template.IgnoringFilters(QueryFilterNames.SoftDelete);
        var deleted = await withDeleted.FindAsync((Draft draft) => draft.DeletedAt != null);
        await withDeleted.UpdateFirstAsync((Draft draft) => draft.Id == id, Builders<Draft>.Update.Unset(draft => draft.DeletedAt));
        await withDeleted.RemoveAsync((Draft draft) => draft.DeletedAt < limit);

        Assert.That((deleted.Count, drafts.FindAll().Single().Id, Stored("draft").Count), Is.EqualTo((3, id, 1)));
        Assert.That((drafts.FindByDeletedAtIsNotNull().Count, drafts.DeleteByDeletedAtBefore(limit)), Is.EqualTo((0, 0)));
    }
}
