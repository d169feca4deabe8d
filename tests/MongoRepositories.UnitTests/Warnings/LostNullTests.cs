#nullable enable
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Warnings;

public class LostNullTests
{
    [TestCase(typeof(Account), "Account.Plan")]
    [TestCase(typeof(Quota), "Quota.Limit")]
    public void A_null_that_loads_as_the_initial_value_is_warned_of(Type entity, string member) =>
        Assert.That(Strictly.WarningsOf(entity).Single(), Does.StartWith(member).And.Contain("[BsonIgnoreIfNull]"));

    [Test]
    public void A_null_that_loses_nothing_or_is_accepted_is_not() => Assert.That(Strictly.WarningsOf(typeof(Harmless)), Is.Empty);

    public record Quota(int Id, [property: BsonIgnoreIfNull] int? Limit = 5);

    public class Account
    {
        [BsonIgnoreIfNull] public string? Plan { get; set; } = "trial";
    }

    public class Harmless
    {
        [BsonIgnoreIfNull] public string? Note { get; set; }

        [BsonIgnoreIfNull] public string Country { get; set; } = "NO";

        [BsonIgnoreIfNull] public List<string>? Tags { get; set; } = [];

        [BsonIgnoreIfNull, AcceptWarning(WarningKind.UnstoredState)] public string? Plan { get; set; } = "trial";
    }
}
