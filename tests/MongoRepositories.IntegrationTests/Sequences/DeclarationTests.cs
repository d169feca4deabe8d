namespace MongoRepositories.IntegrationTests.Sequences;

public class DeclarationTests : DatabaseTest
{
    public readonly record struct Code(int Value);
    public sealed record OfText([Sequence] string Id);
    public sealed record OfWrapper([Sequence] Code Id);
    public sealed record Versioned(int Id, [Sequence, Version] int Number);
    public sealed record Managed(int Id, [Sequence, ServerManaged] int Number);
    public sealed record Renamed(int Id, [Sequence, FormerName("no")] int Number);
    public sealed record Nameless(int Id, [Sequence("")] int Number);
    public sealed record WithDollar(int Id, [Sequence("a.$inc")] int Number);
    public sealed record Line([Sequence] int Number);
    public sealed record WithLines(int Id, List<Line> Lines);
    public sealed record Item([Sequence] int Id);
    public sealed record WithItems(int Id, List<Item> Items);
    public record Parent(int Id);
    public sealed record Child(int Id, [Sequence] double Number) : Parent(Id);

    [Test]
    public void A_sequence_that_cannot_work_is_refused_at_registration()
    {
        AssertRefused<OfText, string>("OfText.Id is string, and is not stored as an int or a long");
        AssertRefused<OfWrapper, Code>("UnwrapSingleValueTypes()");
        AssertRefused<Versioned, int>("also marked [Version]");
        AssertRefused<Managed, int>("also marked [ServerManaged]");
        AssertRefused<Renamed, int>("remove [FormerName]");
        AssertRefused<Nameless, int>("a name that cannot be stored");
        AssertRefused<WithDollar, int>("a name that cannot be stored");
        AssertRefused<WithLines, int>("Line.Number is embedded, where no [Sequence] number is set");
        AssertRefused<WithItems, int>("works only on an entity");
        AssertRefused<Parent, int>("Child.Number is double");
    }

    private void AssertRefused<T, TId>(string words)
        where T : class => Assert.That(
        () => new MongoRepositoryFactory(Database, mongo => mongo.Strict()).Create<IMongoRepository<T, TId>>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains(words));
}
