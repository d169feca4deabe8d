namespace MongoRepositories.IntegrationTests.Declared;

public class ForgottenFlagTests : DatabaseTest
{
    [TestCase("DeleteOld", typeof(List<Memo>), "Set Delete = true")]
    [TestCase("Remove", typeof(Memo), "Set Delete = true")]
    [TestCase("CountOld", typeof(long), "Set Count, Exists or Delete")]
    public void A_query_that_lacks_its_flag_is_told_so(string name, Type result, string cure) =>
        Assert.That(() => Register(name, result), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains(cure));

    [Test]
    public void A_find_may_be_named_after_what_was_deleted() => Assert.That(Register("DeletedMemos", typeof(List<Memo>))([]), Is.Empty);

    private Func<object[], object> Register(string name, Type result) =>
        EmittedMethod.Register<Memo>(Database, null, [new QueryAttribute("{}")], result, null, name);

    public record Memo(string Id);
}
