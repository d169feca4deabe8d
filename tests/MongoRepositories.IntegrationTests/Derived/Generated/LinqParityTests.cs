using System.Text.Json;
using MongoDB.Bson;
using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.IntegrationTests.Derived.Generated;

/// <summary>Derived queries return what LINQ to Objects returns on the same data.</summary>
public class LinqParityTests : DatabaseTest
{
    private const int ParcelCount = 60;

    [TestCase(1)]
    public void Each_keyword_on_each_member_agrees_with_linq(int seed)
    {
        var samples = new Samples(seed);
        var parts = Member.All.SelectMany(member => Condition.For(member).SelectMany(condition => condition.CanIgnoreCase
            ? [new Part(member, condition, IgnoreCase: false), new Part(member, condition, IgnoreCase: true)]
            : new[] { new Part(member, condition, IgnoreCase: false) }));

        Compare(samples, [.. parts.Select((part, number) => new GeneratedQuery(samples, number, [[part]], plain: true))], draws: 2);
    }

    [TestCase(2)]
    [TestCase(3)]
    public void Conditions_joined_sorted_and_capped_agree_with_linq(int seed)
    {
        var samples = new Samples(seed);
        Part Part()
        {
            var member = samples.Pick(Member.All);
            var condition = samples.Pick([.. Condition.For(member)]);
            return new(member, condition, condition.CanIgnoreCase && samples.OneIn(3));
        }

        List<Part> Branch() => [Part(), .. samples.Several(Part).Skip(1)];
        GeneratedQuery Query(int number) => new(samples, number, [Branch(), .. samples.Several(Branch).Skip(1)], plain: false);

        Compare(samples, [.. Enumerable.Range(0, 100).Select(Query)], draws: 2);
    }

    private void Compare(Samples samples, List<GeneratedQuery> queries, int draws)
    {
        var parcels = Enumerable.Range(1, ParcelCount).Select(samples.Parcel).ToList();
        var stored = parcels.ConvertAll(samples.Stored);
        Database.GetCollection<BsonDocument>("parcel").InsertMany(stored);
        var emitted = new EmittedRepository(typeof(IRepository<Parcel, int>), queries.Select(query => query.Method));
        var repository = emitted.Create(new MongoRepositoryFactory(Database));

        List<string> differences = [];
        var selective = 0;
        foreach (var query in queries.SelectMany(query => Enumerable.Repeat(query, draws)))
        {
            var (arguments, expected) = query.Draw(samples, parcels);
            Commands.Clear();
            var found = ((List<Parcel>)emitted.Call(repository, query.Method, arguments)).ConvertAll(parcel => parcel.Id);
            selective += expected.Count is > 0 and < ParcelCount ? 1 : 0;
            if (!expected.SequenceEqual(query.IsOrdered ? found : found.Order()))
            {
                var odd = expected.Except(found).Concat(found.Except(expected)).Select(id => stored[id - 1]).FirstOrDefault();
                differences.Add($"{query.Method.Name}{JsonSerializer.Serialize(arguments)} sent {Commands.Only("find")["filter"]}"
                    + $" and found [{string.Join(',', found)}], not [{string.Join(',', expected)}]. It differs on {odd}");
            }
        }

        Assert.That(differences, Has.Count.Zero, string.Join('\n', differences));
        Assert.That(selective, Is.GreaterThan(queries.Count * draws / 2), "Most queries should match some parcels, but not all.");
    }
}
