namespace MongoRepositories.UnitTests.Warnings;

public class IndexWarningTests
{
    [TestCase(typeof(Has<List<Token>>), "delete the whole document")]
    [TestCase(typeof(Has<Wrapper<Token[]>>), "delete the whole document")]
    [TestCase(typeof(Has<List<Wrapper<Token>>>), "delete the whole document")]
    [TestCase(typeof(Has<Session>), "delete the whole document")]
    [TestCase(typeof(Has<Lease?>), "delete the whole document")]
    [TestCase(typeof(Has<Customer>), "only one document")]
    [TestCase(typeof(Has<Seat>), "only one document")]
    [TestCase(typeof(Has<List<Line>>), "twice in one list")]
    [TestCase(typeof(Has<Dictionary<string, Token>>), "is not created")]
    public void An_index_that_acts_on_the_owner_is_warned_of(Type entity, string effect) =>
        Assert.That(Strictly.WarningsOf(entity).Single(), Does.Contain(effect).And.Contain("[IgnoreIndexes]"));

    [TestCase(typeof(Session))]
    [TestCase(typeof(Has<Lease>))]
    [TestCase(typeof(Has<Line>))]
    [TestCase(typeof(Has<List<Nickname>>))]
    [TestCase(typeof(Ignoring))]
    [TestCase(typeof(Meaning))]
    [TestCase(typeof(Chain))]
    public void An_index_that_means_what_it_says_is_not(Type entity) => Assert.That(Strictly.WarningsOf(entity), Is.Empty);

    public record Has<T>(int Id, T Part);

    public record Wrapper<T>(T Inner);

    public record Token([Indexed(ExpireAfterSeconds = 60)] DateTime At);

    public record struct Lease([Indexed(ExpireAfterSeconds = 60)] DateTime At);

    public record Session(int Id, [Indexed(ExpireAfterSeconds = 60)] DateTime At);

    public record Customer(int Id, [Indexed(Unique = true)] string Email, [Indexed] string Name);

    [CompoundIndex("Row", "Number", Unique = true)]
    public record Seat(int Id, int Row, int Number);

    public record Line([Indexed(Unique = true)] string Sku);

    public record Nickname([Indexed(Unique = true, Sparse = true)] string Name);

    public record Ignoring(int Id, [IgnoreIndexes] Wrapper<List<Token>> Tokens, [DBRef] Session Session);

    public record Meaning(int Id, [AcceptWarning(WarningKind.EmbeddedIndex)] List<Token> Tokens);

    public record Chain(int Id, [Indexed(Unique = true)] string Name, List<Chain> Next);
}
