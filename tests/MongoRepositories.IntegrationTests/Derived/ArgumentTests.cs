using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>An argument is a value, never a part of the query.</summary>
public class ArgumentTests : StoredDocumentsTest
{
    public sealed record Note(int Id, string Text, int? Stars, List<string> Tags, Dictionary<string, string> Labels, object Extra);

    public interface INotes : IRepository<Note, int>
    {
        List<Note> FindByText(string text);
        List<Note> FindByTextNotIgnoreCase(string text);
        List<Note> FindByTextStartingWith(string wanted);
        List<Note> FindByTextEndingWith(string wanted);
        List<Note> FindByTextNotContaining(string wanted);
        List<Note> FindByTextLike(string wanted);
        List<Note> FindByTextRegex(string wanted);
        List<Note> FindByTextMatches(Regex wanted);
        List<Note> FindByTextMatchesIgnoreCase(BsonRegularExpression wanted);
        List<Note> FindByTextNotIn(IEnumerable<string> wanted);
        List<Note> FindByTagsContaining(string[] wanted);
        List<Note> FindByTags(IEnumerable<string> tags);
        List<Note> FindByLabels(Dictionary<string, string> labels);
        List<Note> FindByExtra(object extra);
        List<Note> FindByExtraNot(object extra);
        List<Note> FindByExtraIn(object[] extras);
        List<Note> FindByStars(double stars);
        List<Note> FindByStarsLessThan(decimal stars);
        List<Note> FindByStarsIn(long[] stars);
        List<Note> FindByStarsGreaterThanEqual(int? wanted);
        List<Note> FindByStarsBetween(Interval<int?> wanted);
    }

    [Test]
    public void Null_for_a_list_or_a_pattern_is_refused_by_name()
    {
        var notes = With<INotes>("note");
        Action[] calls =
        [
            () => notes.FindByTextStartingWith(null), () => notes.FindByTextEndingWith(null), () => notes.FindByTextNotContaining(null),
            () => notes.FindByTextLike(null), () => notes.FindByTextRegex(null), () => notes.FindByTextMatches(null),
            () => notes.FindByTextMatchesIgnoreCase(null), () => notes.FindByTextNotIn(null),
            () => notes.FindByTagsContaining(null),
        ];

        Assert.That(calls.Select(call => Assert.Throws<ArgumentNullException>(() => call()).ParamName), Is.All.EqualTo("wanted"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void Null_for_a_bound_matches_nothing()
    {
        var notes = With<INotes>("note", "{ stars: null }", "{}", "{ stars: 2 }");

        Assert.That(notes.FindByStarsGreaterThanEqual(null), Is.Empty);
        Assert.That(notes.FindByStarsBetween(Interval.Closed<int?>(1, null)), Is.Empty);
        Assert.That(notes.FindByStarsBetween(Interval.Closed<int?>(null, null)), Is.Empty);
    }

    [Test]
    public void Null_for_equality_means_null_or_missing()
    {
        var notes = With<INotes>("note", "{ text: null }", "{}", "{ text: '' }");

        Assert.That(Ids(notes.FindByText(null)), Is.EqualTo([1, 2]));
        Assert.That(Ids(notes.FindByTextNotIgnoreCase(null)), Is.EqualTo([3]));
    }

    [Test]
    public void A_dictionary_document_or_pattern_is_compared_and_not_run()
    {
        var notes = With<INotes>("note", "{ labels: { a: 'b' }, extra: 'text' }", "{ extra: { a: 1 } }");
        object[] operators = [new BsonDocument("$ne", 0), new Dictionary<string, object> { ["$ne"] = 0 }, new BsonRegularExpression(".")];

        Assert.That(Ids(notes.FindByLabels(new() { ["a"] = "b" })), Is.EqualTo([1]));
        Assert.That(Commands.Only("find")["filter"]["labels"].AsBsonDocument.Names, Is.EqualTo(["$eq"]));
        Assert.That(operators.SelectMany(notes.FindByExtra), Is.Empty);
        Assert.That(operators.Select(value => notes.FindByExtraNot(value).Count), Is.All.EqualTo(2));
        Assert.That(Ids(notes.FindByExtraIn([.. operators, new BsonDocument("a", 1)])), Is.EqualTo([2]));
    }

    [Test]
    public void StartingWith_is_a_plain_prefix_that_an_index_can_serve()
    {
        With<INotes>("note").FindByTextStartingWith("a.b c");

        Assert.That(Commands.Only("find")["filter"]["text"], Is.EqualTo(new BsonRegularExpression(@"^a\.b c", "")));
    }

    [Test]
    public void Like_is_unanchored_and_has_no_inner_wildcard()
    {
        var notes = With<INotes>("note", "{ text: 'xMary' }", "{ text: 'M*y' }", "{ text: 'M%y' }");

        Assert.That(Ids(notes.FindByTextLike("Mar*")), Is.EqualTo([1]));
        Assert.That(Ids(notes.FindByTextLike("M*y")), Is.EqualTo([2]));
        Assert.That(Ids(notes.FindByTextLike("M%y")), Is.EqualTo([3]));
    }

    [Test]
    public void A_pattern_object_keeps_its_options_and_slashes_in_a_string_are_text()
    {
        var notes = With<INotes>("note", @"{ text: 'one\nTWO' }", "{ text: '/two/i' }");

        Assert.That(Ids(notes.FindByTextMatches(new("^two", RegexOptions.IgnoreCase | RegexOptions.Multiline))), Is.EqualTo([1]));
        Assert.That(Ids(notes.FindByTextMatchesIgnoreCase(new("^two", "m"))), Is.EqualTo([1]));
        Assert.That(Ids(notes.FindByTextRegex("/two/i")), Is.EqualTo([2]));
    }

    [Test]
    public void A_number_of_another_type_is_neither_rounded_nor_wrapped()
    {
        var notes = With<INotes>("note", "{ stars: 2 }", "{ stars: 3 }");

        Assert.That(Ids(notes.FindByStars(2.0)), Is.EqualTo([1]));
        Assert.That(notes.FindByStars(2.4).Concat(notes.FindByStars(double.NaN)), Is.Empty);
        Assert.That(Ids(notes.FindByStarsLessThan(2.4m)), Is.EqualTo([1]));
        Assert.That(Ids(notes.FindByStarsIn([(1L << 32) + 2, 3])), Is.EqualTo([2]));
    }

    [Test]
    public void A_list_for_a_list_is_compared_whole_and_in_order()
    {
        var notes = With<INotes>("note", "{ tags: ['a', 'b'] }", "{ tags: ['b', 'a'] }", "{ tags: ['a', 'b', 'c'] }", "{ tags: [] }");

        Assert.That(Ids(notes.FindByTags(["a", "b"])), Is.EqualTo([1]));
        Assert.That(Ids(notes.FindByTags([])), Is.EqualTo([4]));
    }

    private static IEnumerable<int> Ids(List<Note> notes) => notes.Select(note => note.Id).Order();
}
