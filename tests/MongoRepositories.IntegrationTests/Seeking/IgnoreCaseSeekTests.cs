using System.Text;
using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Seeking;

public class IgnoreCaseSeekTests : SeekTest
{
    public class Town
    {
        public int Id { get; set; }
        public string Name { get; set; }
        public List<string> Aliases { get; set; }
        public List<Street> Streets { get; set; }
        [Indexed(Sparse = true)] public string Motto { get; set; }
    }

    public record Street(string Name, int Houses);

    public interface ITowns : IMongoRepository<Town, int>
    {
        List<Town> FindByNameIgnoreCase(string name);
        List<Town> FindByNameNotIgnoreCase(string name);
        List<Town> FindByNameInIgnoreCase(string[] names);
        List<Town> FindByNameStartingWithIgnoreCase(string start);
        List<Town> FindByAliasesContainingIgnoreCase(string name);
        List<Town> FindByStreetsNameIgnoreCase(string name);
        List<Town> FindByNameOrStreetsNameAllIgnoreCase(string name, string street);
        List<Town> FindByMottoNotEmpty();
        long CountByNameIgnoreCase(string name);
        [Query("{ Name: /^?0/i }")] List<Town> Declared(string start);
        [Update("{ $set: { Motto: 'new' } }")] long UpdateByNameIgnoreCase(string name);
        [Update("{ $set: { 'Streets.$.Houses': 9 } }")] long UpdateByStreetsNameStartingWithIgnoreCase(string start);
    }

    private ITowns Towns => new MongoRepositoryFactory(Database).Create<ITowns>();

    [TestCase("Ålesund", "åLESUND", "åLE", false)]
    [TestCase("Ålesund", "åLESUND", "åLE", true)]
    [TestCase("Οδησσός", "ΟΔΗΣΣΌΣ", "ΟΔΗΣ", false)]
    [TestCase("St. John's (Newfoundland)", "st. JOHN'S (newfoundland)", "sT. j", false)]
    [TestCase("İzmir", "İZMIR", "İZ", false)]
    [TestCase("B", "b", null, false)]
    [TestCase("Town 0500", "TOWN 0500", "town 0500", false)]
    public void Text_whose_case_is_ignored_is_sought_in_a_plain_index(string stored, string name, string start, bool hasSafeDefaults)
    {
        var names = Enumerable.Range(0, 300).Select(number => number % 2 == 0 ? $"Town {number:0000}" : $"Borough {number}").Append(stored);
        Fill("town", names.Select(TownNamed), "{ name: 1 }", "{ aliases: 1 }", "{ 'streets.name': 1 }");
        var towns = new MongoRepositoryFactory(Database, mongo => _ = hasSafeDefaults ? mongo.UseSafeDefaults() : mongo).Create<ITowns>();
        var (ignoringCase, whole) = (ExampleMatcher.MatchingAll<Town>().IgnoringCase(), $@"^{Regex.Escape(name)}\z");
        Dictionary<string, Func<long>> calls = new()
        {
            ["equality"] = () => towns.FindByNameIgnoreCase(name).Count,
            ["a list"] = () => towns.FindByNameInIgnoreCase([name, "nowhere", null]).Count,
            ["an item"] = () => towns.FindByAliasesContainingIgnoreCase(name).Count,
            ["a member of an item"] = () => towns.FindByStreetsNameIgnoreCase(name).Count,
            ["Or"] = () => towns.FindByNameOrStreetsNameAllIgnoreCase("nowhere", name).Count,
            ["a count"] = () => towns.CountByNameIgnoreCase(name),
            ["an update"] = () => towns.UpdateByNameIgnoreCase(name),
            ["an example"] = () => towns.FindAll(Example.Of(new Town { Name = name }, ignoringCase)).Count,
            ["a lambda"] = () => towns.FindAll(town => Regex.IsMatch(town.Name, whole, RegexOptions.IgnoreCase)).Count,
            ["a lambda on items"] = () =>
                towns.FindAll(town => town.Aliases.Any(alias => Regex.IsMatch(alias, whole, RegexOptions.IgnoreCase))).Count,
        };
        if (start is not null)
        {
            var starting = ignoringCase.WithStringMatch(StringMatch.Starting);
            calls["a prefix"] = () => towns.FindByNameStartingWithIgnoreCase(start).Count;
            calls["an example of a prefix"] = () => towns.FindAll(Example.Of(new Town { Name = start }, starting)).Count;
        }

        using var all = Assert.EnterMultipleScope();
        foreach (var (route, call) in calls)
        {
            AssertExaminesAtMost(keys: 12, documents: 2, () => Assert.That(call(), Is.EqualTo(1), route), route);
        }
    }

    [Test]
    public void A_declared_pattern_for_a_prefix_is_sought_too()
    {
        Fill("town", Enumerable.Range(0, 100).Select(number => TownNamed($"Town {number}", number)), "{ name: 1 }");

        AssertExaminesAtMost(keys: 5, documents: 1, () => Assert.That(Towns.Declared("TOWN 42"), Has.Count.EqualTo(1)), "the pattern");
    }

    [Test]
    public void The_matches_are_those_of_the_plain_pattern()
    {
        string[] letters = ["k", "K", "\u212A", "s", "\u017F", "ß", "\u1E9E", "σ", "ς", "Σ", "i", "I", "\u0130", "\u0131", "\u01C5",
            "\u01C6", "\U00010400", "\U00010428", "\u0138", "1", ".", "|", "\\", "\n", "\0", " ", "]", "$"];
        var random = new Random(15);
        var texts = Enumerable.Range(0, 1500).Select(_ => string.Concat(random.GetItems(letters, random.Next(4)))).ToList();
        texts.AddRange(texts.Take(100).Select(text => "Kiss-kiss" + text).ToList());
        Fill("town", texts.Select(TownNamed), "{ name: 1 }");
        var towns = Towns;

        foreach (var text in texts.Take(40).Concat(texts.TakeLast(10)).Select(text => text.ToUpperInvariant()))
        {
            var literal = string.Concat(text.EnumerateRunes().Select(letter => $@"\x{{{letter.Value:x}}}"));
            var equal = Plainly($@"^{literal}\z");
            Assert.That(Ids(towns.FindByNameIgnoreCase(text)), Is.EqualTo(equal), literal);
            Assert.That(Ids(towns.FindByNameInIgnoreCase([text, "nowhere"])), Is.EqualTo(equal), literal);
            Assert.That(Ids(towns.FindByNameStartingWithIgnoreCase(text)), Is.EqualTo(Plainly($"^{literal}")), literal);
        }

        static List<int> Ids(List<Town> found) => [.. found.Select(town => town.Id).Order()];

        List<int> Plainly(string pattern) => [.. Database.GetCollection<BsonDocument>("town")
            .Distinct<int>("_id", new BsonDocument("name", new BsonRegularExpression(pattern, "i"))).ToList().Order()];
    }

    [Test]
    public void The_spellings_of_every_letter_cover_all_that_the_server_takes_for_it()
    {
        var characters = Enumerable.Range(1, 0x1FFFF).Where(Rune.IsValid).Select(value => new Rune(value)).ToList();
        Fill("text", [new("all", string.Concat(characters))]);
        var knownToServer = Evaluate(MatchesOf("$all", @"\p{L&}+", "")).AsBsonArray.SelectMany(run => run.AsString.EnumerateRunes());
        var letters = characters.Where(one => Rune.ToUpperInvariant(one) != Rune.ToLowerInvariant(one)).Union(knownToServer)
            .Select(letter => letter.ToString()).ToList();
        var ofEach = new BsonDocument { { "input", new BsonArray(letters) }, { "in", MatchesOf(string.Concat(letters), "$$this", "i") } };
        var matches = Evaluate(new BsonDocument("$map", ofEach)).AsBsonArray;
        var inspector = new RepositoryInspector(mongo => mongo.AddRepository<ITowns>());

        var sought = 0;
        foreach (var (letter, same) in letters.Zip(matches))
        {
            if (inspector.Describe<ITowns>(towns => towns.FindByNameIgnoreCase(letter)).Filter.TryGetValue("$and", out var parts))
            {
                sought++;
                Assert.That(same.AsBsonArray.Except(parts[1]["name"]["$in"].AsBsonArray), Is.Empty, letter);
            }
        }

        Assert.That(sought, Is.GreaterThan(2500));
        Assert.That(matches[letters.IndexOf("k")].AsBsonArray, Has.Count.EqualTo(3));

        static BsonDocument MatchesOf(string input, string pattern, string options)
        {
            var search = new BsonDocument { { "input", input }, { "regex", pattern }, { "options", options } };
            return new("$map", new BsonDocument { { "input", new BsonDocument("$regexFindAll", search) }, { "in", "$$this.match" } });
        }

        BsonValue Evaluate(BsonDocument expression) => Database.GetCollection<BsonDocument>("text")
            .Aggregate().Project(new BsonDocument("result", expression)).Single()["result"];
    }

    [Test]
    public void A_long_list_of_texts_still_fits_in_one_command()
    {
        Fill("town", [TownNamed("Kristiansand 4999", 1)]);

        var found = Towns.FindByNameInIgnoreCase([.. Enumerable.Range(0, 5000).Select(number => $"kristiansand {number}")]);

        Assert.That(found, Has.Count.EqualTo(1));
    }

    [Test]
    public void A_negation_is_sent_without_spellings()
    {
        Towns.FindByNameNotIgnoreCase("oslo");

        Assert.That(Commands.Only("find")["filter"]["name"]["$not"], Is.EqualTo(new BsonRegularExpression(@"^oslo\z", "i")));
    }

    [Test]
    public void The_matched_item_is_updated_and_not_one_that_only_starts_alike()
    {
        Store("town", "{ _id: 1, streets: [{ name: 'Long Meadow Lane', houses: 1 }, { name: 'Long Meadow Road', houses: 1 }] }");

        Towns.UpdateByStreetsNameStartingWithIgnoreCase("long meadow road");

        Assert.That(Towns.FindById(1).Streets.Select(street => street.Houses), Is.EqualTo([1, 9]));
    }

    [Test]
    public void An_upsert_takes_no_value_from_a_pattern()
    {
        var filter = Builders<Town>.Filter.Regex(town => town.Name, new BsonRegularExpression(@"^123\z", "i"));

        new MongoRepositoryFactory(Database).Template.Upsert(filter, Builders<Town>.Update.Set(town => town.Id, 1));

        AssertStored("town", "{ _id: 1 }");
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task NotEmpty_reads_a_sparse_index(bool hasSafeDefaults)
    {
        Fill("town", Enumerable.Range(10, 100).Select(number => TownNamed("Oslo", number)));
        Store("town", "{ _id: 1, motto: 'Onward' }", "{ _id: 2, motto: '' }", "{ _id: 3, motto: null }");
        var factory = new MongoRepositoryFactory(
            Database, mongo => (hasSafeDefaults ? mongo.UseSafeDefaults() : mongo).AddRepository<ITowns>());
        await factory.Template.EnsureIndexesAsync();
        var towns = factory.Create<ITowns>();

        AssertExaminesAtMost(keys: 3, documents: 2, () => Assert.That(towns.FindByMottoNotEmpty().Single().Id, Is.EqualTo(1)), "NotEmpty");
    }

    private static BsonDocument TownNamed(string name, int id) => new()
    {
        { "_id", id },
        { "name", name },
        { "aliases", new BsonArray { $"#{id}", name } },
        { "streets", new BsonArray { new BsonDocument { { "name", name }, { "houses", 1 } } } },
    };
}
