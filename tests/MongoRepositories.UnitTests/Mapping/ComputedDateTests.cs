using System.Linq.Expressions;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Filters;
using MongoRepositories.Mapping;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>These are rendered and not run, as their operators need MongoDB 5.0.</summary>
public class ComputedDateTests
{
    private static readonly DateTime Unspecified = new(2031, 5, 2);

    private static IEnumerable<Expression<Func<Visit, bool>>> Predicates =>
    [
        visit => visit.At.AddHours(1) > Unspecified,
        visit => Unspecified == visit.At.Date,
        visit => visit.Until.Value.Date == (DateTime?)Unspecified,
        visit => new[] { Unspecified }.Contains(visit.At.Date),
        visit => new List<DateTime> { Unspecified }.Contains(visit.At.Date),
        visit => new DateTime?[] { null, Unspecified }.Contains(visit.Until.Value.Date),
        visit => new[] { Unspecified }.Contains(visit.At),
        visit => visit.At.Date.Equals(Unspecified),
        visit => Unspecified.CompareTo(visit.At.Date) > 0,
        visit => visit.At.Subtract(Unspecified) > TimeSpan.FromDays(1),
    ];

    [TestCaseSource(nameof(Predicates))]
    public void An_unspecified_date_is_UTC_beside_a_computed_one_too(Expression<Func<Visit, bool>> predicate)
    {
        var mapping = new MappingModel(new MappingOptions());
        var serializer = (IBsonSerializer<Visit>)mapping.CodecFor<Visit>().Serializer;
        FilterDefinition<Visit> filter = LambdaAdapter.Adapt(predicate, mapping);

        Assert.That(filter.Render(new(serializer, BsonSerializer.SerializerRegistry)).ToString(), Does.Contain("2031-05-02T00:00:00Z"));
    }

    public sealed record Visit(DateTime At, DateTime? Until);
}
