using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using NUnit.Framework.Constraints;

namespace MongoRepositories.IntegrationTests.Predicates;

/// <summary>Where the default stored form, with nulls left out and enums by name, could change what a query means.</summary>
public class StoredFormTests : DatabaseTest
{
    private static readonly Owner Ann = new("ann");

    private static readonly Ticket[] Tickets =
    [
        new(1, Urgency.High, Urgency.High, Rights.Read | Rights.Write, "late", 3, Urgency.Low, ["a"], Ann, [new("x")]),
        new(2, Urgency.Low, Urgency.Low, Rights.Read, null, null, null, null, null, [new(null)]),
        new Outage(3, "north"),
    ];

    private MongoRepositoryFactory _factory;
    private IMongoRepository<Ticket, int> _tickets;

    public enum Urgency { Low, Medium, High }

    [Flags]
    public enum Rights { None = 0, Read = 1, Write = 2 }

    public interface IAtLeast : IRepository<Ticket, int>
    {
        [Query("{ Urgency: { $gte: ?0 } }")]
        List<Ticket> AtLeast(Urgency urgency);
    }

    public interface IRanked : IRepository<Ticket, int>
    {
        [Query("{ Rank: { $gte: ?0 } }", Count = true)]
        long AtLeast(Urgency rank);
    }

    private static IEnumerable<Expression<Func<Ticket, bool>>> NullTests =>
    [
        ticket => ticket.Note == null,
        ticket => null != ticket.Note,
        ticket => string.IsNullOrEmpty(ticket.Note),
        ticket => ticket.Hours == null,
        ticket => ticket.Hours.HasValue,
        ticket => ticket.Earlier != null,
        ticket => ticket.Owner == null,
        ticket => ticket.Owner != null && ticket.Owner.Id != null,
        ticket => (ticket.Tags == null ? 0 : ticket.Tags.Count) == 0,
        ticket => ticket.Steps.Any(step => step.Text == null),
        ticket => ticket is Outage && ((Outage)ticket).Region != null,
    ];

    private static IEnumerable<Expression<Func<Ticket, bool>>> EnumsAsNumbers =>
    [
        ticket => ticket.Urgency >= Urgency.Medium,
        ticket => Urgency.Medium < ticket.Earlier,
        ticket => ticket.Earlier.Value <= Urgency.Medium,
        ticket => ticket.Rights.HasFlag(Rights.Read),
        ticket => (ticket.Rights & Rights.Read) != 0,
    ];

    [SetUp]
    public void StoreTickets()
    {
        _factory = new(Database);
        _tickets = _factory.Create<IMongoRepository<Ticket, int>>();
        _factory.Template.Save(Ann);
        _tickets.SaveAll(Tickets);
        Commands.Clear();
    }

    [Test]
    public void A_test_for_null_holds_for_an_element_that_was_left_out()
    {
        using var all = Assert.EnterMultipleScope();
        foreach (var test in NullTests)
        {
            var holds = test.Compile();
            Assert.That(_tickets.FindAll(test).Select(Id), Is.EquivalentTo(Tickets.Where(holds).Select(Id)), $"Where {test}");
            Assert.That(_tickets.AsQueryable().OrderBy(one => one.Id).Select(test).ToList(), Is.EqualTo(Tickets.Select(holds)), $"{test}");
        }

        Assert.That(_tickets.AsQueryable().GroupBy(_ => 1).Select(group => group.Count(one => one.Note == null)).Single(), Is.EqualTo(2));
    }

    [Test]
    public void A_test_for_null_stays_a_condition_that_an_index_can_serve()
    {
        _tickets.FindAll(ticket => ticket.Note == null && ticket.Hours != null);

        Assert.That(Commands.Named("find")[0]["filter"], Is.EqualTo(BsonDocument.Parse("{ note: null, hours: { $ne: null } }")));
    }

    [Test]
    public void An_enum_that_is_stored_by_name_has_no_order_and_no_bits()
    {
        static Constraint Refused() => Throws.TypeOf<ExpressionNotSupportedException>().With.Message.Contains("is stored by name");

        foreach (var test in EnumsAsNumbers)
        {
            Assert.That(() => _tickets.FindAll(test), Refused(), $"{test}");
            Assert.That(() => _tickets.AsQueryable().Count(test), Refused(), $"{test}");
        }

        Assert.That(() => _tickets.AsQueryable().Max(ticket => ticket.Urgency), Refused());
        Assert.That(() => _tickets.AsQueryable().MinAsync(ticket => ticket.Urgency), Refused());
        Assert.That(_factory.Create<IAtLeast>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("alphabetical"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void An_enum_that_is_stored_as_a_number_is_compared_and_so_are_the_callers_own()
    {
        var mine = Tickets[0];

        Assert.That(_tickets.Count(ticket => ticket.Rank >= Urgency.Medium && mine.Urgency > Urgency.Low), Is.EqualTo(2));
        Assert.That(_tickets.AsQueryable().Max(ticket => ticket.Rank), Is.EqualTo(Urgency.High));
        Assert.That(_factory.Create<IRanked>().AtLeast(Urgency.Medium), Is.EqualTo(2));
    }

    [Test]
    public void A_builders_filter_on_a_subtype_uses_its_stored_names() => Assert.That(
        _factory.Template.Find(Builders<Ticket>.Filter.OfType<Outage>(outage => outage.Region == "north")).Select(Id), Is.EqualTo([3]));

    [Test]
    public void A_property_name_that_would_be_sent_as_it_is_is_refused()
    {
        static Constraint Refused() => Throws.ArgumentException.With.Message.Contains("Ticket.Note is stored as 'note'");

        Assert.That(() => _factory.Template.Find<Ticket>("{ $or: [{ hours: 1 }, { Note: 'late' }] }"), Refused());
        Assert.That(() => _tickets.UpdateById(2, "{ $set: { Note: 'new' } }"), Refused());
        Assert.That(
            () => _tickets.UpdateById(2, "{ $set: { 'steps.0.Text': '' } }"), Throws.ArgumentException.With.Message.Contains("'text'"));
        Assert.That(
            () => _tickets.UpdateById(3, Builders<Ticket>.Update.Set(ticket => ((Outage)ticket).Region, "south")),
            Throws.ArgumentException.With.Message.Contains("'region'"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void A_migration_can_still_name_an_element_of_an_older_spelling()
    {
        Database.GetCollection<BsonDocument>("tickets").InsertOne(BsonDocument.Parse("{ _id: 4, Note: 'old' }"));

        _factory.Template.UpdateMulti<Ticket>("{ Note: { $exists: true } }", "{ $rename: { Note: 'note' } }");

        Assert.That(_tickets.FindById(4).Note, Is.EqualTo("old"));
    }

    private static int Id(Ticket ticket) => ticket.Id;

    public record Owner(string Id);

    public record Entry(string? Text);

    [Document("tickets")]
    public record Ticket(
        int Id, Urgency Urgency, [property: BsonRepresentation(BsonType.Int32)] Urgency Rank, Rights Rights, string? Note, int? Hours,
        Urgency? Earlier, List<string>? Tags, [DocumentReference] Owner? Owner, List<Entry> Steps);

    public record Outage(int Id, string Region) : Ticket(Id, Urgency.Medium, Urgency.Medium, Rights.None, null, null, null, null, null, []);
}
