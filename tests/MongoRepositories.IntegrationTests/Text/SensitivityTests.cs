namespace MongoRepositories.IntegrationTests.Text;

public class SensitivityTests : DatabaseTest
{
    public interface IMenus : IMongoRepository<Menu, int>
    {
        List<int> FindIdBy(TextCriteria text);
    }

    [TestCase("$caseSensitive", "$diacriticSensitive", "Café", new[] { 1 })]
    [TestCase("$diacriticSensitive", "$caseSensitive", "café", new[] { 1, 2 })]
    public void A_search_can_tell_capitals_or_accents_apart(string option, string other, string word, int[] expected)
    {
        var factory = new MongoRepositoryFactory(Database);
        var menus = factory.Create<IMenus>();
        factory.Template.EnsureIndexes();
        menus.InsertAll([new(1, "Café"), new(2, "café"), new(3, "cafe")]);
        var text = TextCriteria.MatchingAny(word);
        Commands.Clear();

        var found = menus.FindIdBy(option == "$caseSensitive" ? text.CaseSensitive() : text.DiacriticSensitive());

        Assert.That(found, Is.EquivalentTo(expected));
        var sent = Commands.Only("find")["filter"]["$text"].AsBsonDocument;
        Assert.That((sent[option].AsBoolean, sent.Contains(other)), Is.EqualTo((true, false)));
    }

    public record Menu(int Id, [TextIndexed] string Dish);
}
