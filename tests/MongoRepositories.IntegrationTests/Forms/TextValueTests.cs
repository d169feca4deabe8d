using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Derived;

namespace MongoRepositories.IntegrationTests.Forms;

public class TextValueTests : StoredDocumentsTest
{
    private const string NoAccents = "{ locale: 'en', strength: 1 }";

    private static readonly DateTime Noon = new(2031, 5, 2, 12, 0, 0, DateTimeKind.Utc);

    public interface IVisits : IMongoRepository<Visit, int>
    {
        List<Visit> FindByAtGreaterThan(DateTime after);

        List<Visit> FindByLocalBetween(DateTimeOffset after, DateTimeOffset before);

        [Query("{ Local: { $lte: ?0 } }")]
        List<Visit> Until(DateTimeOffset last);
    }

    public interface IGuests : IRepository<Guest, int>
    {
        [QueryOptions(Collation = NoAccents)]
        List<Guest> FindByNameIgnoreCase(string name);

        [QueryOptions(Collation = NoAccents)]
        List<Guest> FindByNameNotIgnoreCase(string name);

        List<Guest> FindByNameInIgnoreCase(string[] names, Collation collation);
    }

    [Test]
    public void A_range_on_dates_that_are_stored_as_text_compares_their_instants()
    {
        var visits = With<IVisits>("visit");
        long[] ticks = [0, 1, 5_000_000, 5_500_000, 10_000_000, -1, TimeSpan.TicksPerHour, -TimeSpan.TicksPerDay];
        double[] offsets = [14, -12, 5.75, 0];
        var dates = ticks.Select(Noon.AddTicks).ToList();
        var all = dates.Select((at, index) => new Visit(index + 1, at, InZone(dates[^(index + 1)], offsets[index % 4]))).ToList();
        visits.SaveAll(all);

        using var scope = Assert.EnterMultipleScope();
        foreach (var at in dates)
        {
            var (local, end) = (InZone(at, -3), InZone(Noon.AddMinutes(5), 9));
            Finds(visits.FindByAtGreaterThan(at), visit => visit.At > at);
            Finds(visits.FindByLocalBetween(local, end), visit => visit.Local > local && visit.Local < end);
            Finds(visits.Until(local), visit => visit.Local <= local);
            Finds(visits.FindAll(visit => !(visit.Local >= local)), visit => visit.Local < local);
            Finds(visits.AsQueryable().Where(visit => visit.At <= at).ToList(), visit => visit.At <= at);
        }

        void Finds(IEnumerable<Visit> found, Func<Visit, bool> test) =>
            Assert.That(found.Select(visit => visit.Id), Is.EquivalentTo(all.Where(test).Select(visit => visit.Id)));
    }

    [Test]
    public void An_upsert_takes_a_range_on_such_dates()
    {
        var template = new MongoRepositoryFactory(Database).Template;
        template.Save(new Visit(1, Noon, Noon));
        var later = Noon.AddDays(1);

        template.Upsert<Visit>(visit => visit.Id == 1 && visit.At < later, Builders<Visit>.Update.Set(visit => visit.At, later));

        Assert.That(template.FindById<Visit>(1).At, Is.EqualTo(later));
    }

    [Test]
    public void A_range_on_such_dates_inside_a_list_is_a_warning()
    {
        using var services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();

        new MongoRepositoryFactory(Database, null, services).Template.Find<Tour>(tour => tour.Visits.Any(visit => visit.At > Noon));

        var logged = services.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Id == 100).Select(entry => entry.Message);
        Assert.That(logged, Has.One.StartsWith("DatesAsText: "));
    }

    [Test]
    public void Ignoring_case_also_matches_what_the_collation_takes_for_equal()
    {
        var guests = With<IGuests>("guest", "{ name: 'José (jr.)' }", "{ name: 'JOSE (JR.)' }", "{ name: 'Ann' }");

        Assert.That(Ids(guests.FindByNameIgnoreCase("jose (jr.)")), Is.EqualTo([1, 2]));
        Assert.That(Ids(guests.FindByNameNotIgnoreCase("jose (jr.)")), Is.EqualTo([3]));
        Assert.That(Ids(guests.FindByNameInIgnoreCase(["ánn"], new("en", strength: CollationStrength.Primary))), Is.EqualTo([3]));
        Assert.That(Ids(guests.FindByNameInIgnoreCase(["ANN"], new("en"))), Is.EqualTo([3]));
    }

    [Test]
    public void A_point_that_Spring_Data_stored_is_read()
    {
        var guests = With<IMongoRepository<Guest, int>>("guest", "{ seat: { x: 10.5, y: 59 }, name: 'a' }", "{ seat: { y: 59, x: 10 } }");

        Assert.That(guests.FindById(1), Is.EqualTo(new Guest(1, "a", new(10.5, 59))));
        Assert.Throws<MappingException>(() => guests.FindById(2));
    }

    private static DateTimeOffset InZone(DateTime at, double hours) => new DateTimeOffset(at).ToOffset(TimeSpan.FromHours(hours));

    private static IEnumerable<int> Ids(List<Guest> guests) => guests.Select(guest => guest.Id);

    public record Visit(
        int Id, [property: BsonRepresentation(BsonType.String)] DateTime At,
        [property: BsonRepresentation(BsonType.String)] DateTimeOffset Local);

    public record Tour(int Id, List<Visit> Visits);

    public record Guest(int Id, string Name, GeoPoint? Seat);
}
