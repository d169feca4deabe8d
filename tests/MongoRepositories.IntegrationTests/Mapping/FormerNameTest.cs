namespace MongoRepositories.IntegrationTests.Mapping;

/// <summary>A model with former names at each kind of place.</summary>
public abstract class FormerNameTest : MappingTest
{
    public interface IBooks : IMongoRepository<Book, int>
    {
        List<Book> FindByTitleNot(string title);

        List<Book> FindByTitleIsNull();

        List<Book> FindByTagsIsEmpty();

        List<Book> FindByPartsCode(string code);

        List<Card> FindCardsByIdGreaterThan(int id);

        Window<Card> FindTop7ByOrderByTitle(ScrollPosition position);

        [Query("{ 'Shelf.Room': ?0 }")]
        List<Book> InRoom(string room);
    }

    protected IBooks Books => Create<IBooks>();

    protected IMongoTemplate Template => new MongoRepositoryFactory(Database).Template;

    public sealed record Book(
        int Id,
        [FormerName("name"), FormerName("label")] string? Title,
        [FormerName("count")] int? Copies,
        [FormerName("marks")] List<string>? Tags,
        [FormerName("place")] Shelf? Shelf,
        [FormerName("pieces")] List<Part>? Parts,
        List<Part>? Extras,
        Dictionary<string, Part>? ByKey);

    public sealed record Shelf([FormerName("hall")] string? Room, int? Row);

    public sealed record Part([FormerName("sku")] string? Code, int? Size);

    public sealed record Card(int Id, string? Title, string? ShelfRoom, List<PartCard>? Parts);

    public sealed record PartCard(string? Code);
}
