using System.Linq.Expressions;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Predicates;

public sealed class StringComparisonTests : DatabaseTest
{
    private const StringComparison NoCase = StringComparison.OrdinalIgnoreCase;

    private static readonly string[] Texts =
        ["", "kiss", "KISS", "Kiss\n", "\u212Aiss", "ki\u017Fs", "Émile", "émile", "a.c", "abc", "σς", "ΣΣ", "ı"];

    private IMongoRepository<Word, int> _words;
    private List<Word> _all;

    [SetUp]
    public void StoreWords()
    {
        _words = new MongoRepositoryFactory(Database).Create<IMongoRepository<Word, int>>();
        _all = [.. Texts.Append(null).Select((text, index) => new Word(index + 1, text, "KI", [text, "other"]))];
        _words.InsertAll(_all);
    }

    [Test]
    public void Ordinal_comparisons_agree_with_CSharp([Values(StringComparison.Ordinal, NoCase)] StringComparison kind)
    {
        foreach (var text in Texts.Concat(["ki", "SS", "É", ".", "I"]))
        {
            AssertAgrees(word => word.Text != null && word.Text.StartsWith(text, kind));
            AssertAgrees(word => word.Text != null && word.Text.EndsWith(text, kind));
            AssertAgrees(word => word.Text == null || !word.Text.Contains(text, kind));
            AssertAgrees(word => string.Equals(word.Text, text, kind));
            AssertAgrees(word => !text.Equals(word.Text, kind));
            AssertAgrees(word => word.Tags.Any(tag => string.Equals(tag, text, kind)));
        }
    }

    [Test]
    public void Each_comparison_is_translated([Values] StringComparison kind)
    {
        string none = null;
        Word absent = null;
        AssertAgrees(word => word.Text != null && word.Text.StartsWith("AB", kind));
        AssertAgrees(word => word.Text != null && word.Text.Contains('B', kind));
        AssertAgrees(word => string.Equals(word.Text, "émile", kind));
        AssertAgrees(word => string.Equals(word.Text, none, kind));
        AssertAgrees(word => none == null || word.Text.StartsWith(none, kind));
        AssertAgrees(word => absent != null && word.Text.StartsWith(absent.Text, kind));
        AssertAgrees(word => word.Text != null && word.Text.ToLowerInvariant().StartsWith("ém", kind));
        AssertAgrees(word => word.Tags.All(tag => !string.Equals(tag, "ABC", kind)));
    }

    [Test]
    public void A_null_member_matches_no_text_and_its_negation()
    {
        Assert.That(_words.Count(word => word.Text.Contains("", NoCase)), Is.EqualTo(Texts.Length));
        Assert.That(_words.FindOne(word => !word.Text.StartsWith("", NoCase)).Text, Is.Null);
        Assert.That(_words.AsQueryable().Select(word => word.Text.EndsWith("C", NoCase)).ToList().Count(found => found), Is.EqualTo(2));
    }

    [Test]
    public void Two_stored_texts_are_compared()
    {
        Assert.That(_words.Count(word => word.Text.StartsWith(word.Start, StringComparison.Ordinal)), Is.EqualTo(1));
        Assert.That(_words.Count(word => word.Text.EndsWith(word.Start, NoCase)), Is.Zero);
        string[] names = ["ABC", "kiss"];
        AssertAgrees(word => names.Any(name => name.Equals(word.Text, NoCase)));
        AssertAgrees(word => word.Tags.Any(tag => tag == null || tag.StartsWith("A", NoCase)));
        Assert.That(_words.Count(word => string.Equals(word.Text, word.Text, NoCase)), Is.EqualTo(_all.Count));
    }

    [Test]
    public void A_text_that_is_too_long_for_a_pattern_is_still_compared()
    {
        var text = new string('a', 40_000);
        _words.Insert(new Word(99, text.ToUpperInvariant(), null, []));

        Assert.That(_words.FindOne(word => word.Text.Equals(text, NoCase)).Id, Is.EqualTo(99));
    }

    [Test]
    public void A_query_filter_and_a_generated_id_are_compared()
    {
        var factory = new MongoRepositoryFactory(
            Database, mongo => mongo.AddQueryFilter<Note>(_ => one => one.Text.StartsWith("A", NoCase)));
        var notes = factory.Create<IMongoRepository<Note, string>>();
        var id = notes.InsertAll([new Note(null, "a"), new Note(null, "b")])[0].Id;

        Assert.That(notes.Count(), Is.EqualTo(1));
        Assert.That(notes.Count(note => note.Id.Equals(id, StringComparison.Ordinal)), Is.EqualTo(1));
        Assert.That(notes.Count(note => note.Id.Equals(id.ToUpperInvariant(), NoCase)), Is.EqualTo(1));
    }

    [Test]
    public void A_prefix_and_an_equality_seek_in_an_index()
    {
        _words.InsertAll(Enumerable.Range(100, 300).Select(id => new Word(id, $"m{id}", null, [])));
        Database.RunCommand<BsonDocument>("{ createIndexes: 'word', indexes: [{ key: { text: 1 }, name: 'text' }] }");
        Commands.Clear();

        _words.FindAll(word => word.Text.StartsWith("kis", NoCase));
        _words.FindAll(word => word.Text.Equals("kiss", NoCase));

        // The plan shows index bounds that are no valid UTF-8.
        var lenient = Client.GetDatabase(Database.DatabaseNamespace.DatabaseName, new() { ReadEncoding = new(false, false) });
        var examined = Commands.Named("find").ToList().Select(find => lenient.RunCommand<BsonDocument>(
            new BsonDocument("explain", new BsonDocument { { "find", "word" }, { "filter", find["filter"] } })));
        Assert.That(examined.Select(plan => plan["executionStats"]["totalKeysExamined"].ToInt32()), Has.Exactly(2).InRange(1, 30));
    }

    private void AssertAgrees(Expression<Func<Word, bool>> predicate)
    {
        var expected = _all.Where(predicate.Compile(preferInterpretation: true)).Select(word => word.Id).ToList();
        Assert.That(_words.FindAll(predicate).Select(word => word.Id), Is.EquivalentTo(expected), $"{predicate}");
        Assert.That(_words.AsQueryable().Where(predicate).Select(word => word.Id).ToList(), Is.EquivalentTo(expected), $"{predicate}");
    }

    public sealed record Word(int Id, string Text, string Start, List<string> Tags);

    public sealed record Note(string Id, string Text);
}
