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

    [Test]
    public void Capitals_count_in_phrases_and_in_excluded_words_only_if_asked([Values] bool isSensitive)
    {
        var factory = new MongoRepositoryFactory(Database);
        var menus = factory.Create<IMenus>();
        factory.Template.EnsureIndexes();
        menus.InsertAll([new(1, "Green Tea"), new(2, "green Tea"), new(3, "black Tea")]);
        List<int> Search(TextCriteria text) => [.. menus.FindIdBy(isSensitive ? text.CaseSensitive() : text).Order()];
        var tea = TextCriteria.MatchingAny("Tea");

        Assert.That(Search(tea.Phrase("Green Tea")), Is.EqualTo(isSensitive ? [1] : new[] { 1, 2 }));
        Assert.That(Search(tea.NotMatching("Green")), Is.EqualTo(isSensitive ? [2, 3] : new[] { 3 }));
    }

    public record Menu(int Id, [TextIndexed] string Dish);
}
