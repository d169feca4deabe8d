using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>Faults that similar libraries have had.</summary>
public class ScenarioTests : StoredDocumentsTest
{
    public enum Phase { Cold, Firing, Cooling }

    public sealed record Parcel(int Id, string Origin, int OrderNo, int Kg, string Title, decimal Price, Phase Phase);

    public sealed record Harvest(int Id, DateOnly Day, DateTime At, DateTimeOffset Sold, TimeSpan Took, TimeOnly Start, Guid Batch);

    public sealed record Sensor(Guid Id, Dictionary<string, object> Meta);

    public interface IParcels : IRepository<Parcel, int>
    {
        Parcel Save(Parcel entity);
        List<Parcel> FindByOriginOrOrderNo(string origin, int orderNo);
        List<Parcel> FindByKgGreaterThanAndKgLessThan(int above, int below);
        List<Parcel> FindByTitleIgnoreCase(string title);
        List<Parcel> FindByPriceGreaterThan(decimal price);
        List<Parcel> FindByPrice(decimal price);
        List<Parcel> FindByPhaseIn(IEnumerable<Phase> phases);
    }

    public interface IHarvests : IRepository<Harvest, int>
    {
        Harvest Save(Harvest entity);
        Harvest? FindByDay(DateOnly day);
        Harvest? FindByAt(DateTime at);
        Harvest? FindBySold(DateTimeOffset sold);
        Harvest? FindByTookGreaterThanAndStartBefore(TimeSpan took, TimeOnly start);
        Harvest? FindByBatchIn(params Guid[] batches);
    }

    [Test]
    public void A_property_that_starts_with_or_is_not_cut()
    {
        var parcels = With<IParcels>("parcel", "{ origin: 'Oslo', orderNo: 5 }", "{ origin: 'Riga', orderNo: 6 }", "{ orderNo: 7 }");

        Assert.That(parcels.FindByOriginOrOrderNo("Oslo", 6).Select(parcel => parcel.Id), Is.EquivalentTo([1, 2]));
    }

    [Test]
    public void Two_conditions_on_one_property_both_apply()
    {
        var parcels = With<IParcels>("parcel", "{ kg: 4 }", "{ kg: 9 }", "{ kg: 15 }");

        Assert.That(parcels.FindByKgGreaterThanAndKgLessThan(4, 15).Select(parcel => parcel.Kg), Is.EqualTo([9]));
    }

    [Test]
    public void Equality_without_case_takes_its_argument_as_text()
    {
        var parcels = With<IParcels>("parcel", "{ title: 'C++ (v1.0)' }", "{ title: 'C++ (v1x0)' }", @"{ title: 'C++ (v1.0)\n' }");

        Assert.That(parcels.FindByTitleIgnoreCase("c++ (V1.0)").Select(parcel => parcel.Id), Is.EqualTo([1]));
        Assert.That(parcels.FindByTitleIgnoreCase(".*"), Is.Empty);
    }

    [Test]
    public void Decimals_compare_as_numbers()
    {
        var parcels = With<IParcels>("parcel");
        parcels.Save(new(1, "", 0, 0, "", 7.25m, default));
        parcels.Save(new(2, "", 0, 0, "", 130.00m, default));

        Assert.That(parcels.FindByPriceGreaterThan(40m).Select(parcel => parcel.Price), Is.EqualTo([130.00m]));
        Assert.That(Commands.Only("find")["filter"]["price"]["$gt"].BsonType, Is.EqualTo(BsonType.Decimal128));
        Assert.That(parcels.FindByPrice(7.250m).Select(parcel => parcel.Id), Is.EqualTo([1]));
    }

    [Test]
    public void Each_enum_of_a_list_is_converted()
    {
        var parcels = With<IParcels>("parcel", "{ phase: 'Cold' }", "{ phase: 'Firing' }", "{ phase: 'Cooling' }");

        Assert.That(parcels.FindByPhaseIn([Phase.Cold, Phase.Cooling]).Select(parcel => parcel.Id), Is.EquivalentTo([1, 3]));
    }

    [Test]
    public void Dates_are_compared_in_utc_whatever_their_kind_or_offset()
    {
        const string Midnight = "ISODate('2031-05-02T00:00:00Z')";
        var harvests = With<IHarvests>("harvest", $"{{ day: {Midnight}, at: {Midnight}, sold: {Midnight} }}", "{}");
        var utc = new DateTime(2031, 5, 2, 0, 0, 0, DateTimeKind.Utc);

        Assert.That(harvests.FindByDay(new(2031, 5, 2)).Day, Is.EqualTo(new DateOnly(2031, 5, 2)));
        Assert.That(harvests.FindByAt(DateTime.SpecifyKind(utc, DateTimeKind.Unspecified)).Id, Is.EqualTo(1));
        Assert.That(harvests.FindByAt(utc.ToLocalTime()).Id, Is.EqualTo(1));
        Assert.That(harvests.FindBySold(new(2031, 5, 1, 16, 0, 0, TimeSpan.FromHours(-8))).Id, Is.EqualTo(1));
    }

    [Test]
    public void Times_and_guids_are_found_as_they_were_saved()
    {
        var harvests = With<IHarvests>("harvest");
        var slow = harvests.Save(new(1, default, default, default, TimeSpan.FromDays(10), new(9, 30), Guid.NewGuid()));
        harvests.Save(new(2, default, default, default, TimeSpan.FromHours(9), new(9, 30), Guid.NewGuid()));

        Assert.That(harvests.FindByTookGreaterThanAndStartBefore(TimeSpan.FromDays(2), new(10, 0)), Is.EqualTo(slow));
        Assert.That(harvests.FindByBatchIn(slow.Batch, Guid.Empty), Is.EqualTo(slow));
    }

    [Test]
    public void A_guid_needs_no_set_up_as_an_id_or_as_an_object()
    {
        var (id, batch) = (Guid.NewGuid(), Guid.NewGuid());
        var sensors = new MongoRepositoryFactory(Database).Create<ICrudRepository<Sensor, Guid>>();

        sensors.Save(new(id, new() { ["batch"] = batch }));

        var stored = Database.GetCollection<BsonDocument>("sensor").Find("{}").Single();
        Assert.That(sensors.FindById(id).Meta["batch"], Is.EqualTo(batch));
        Assert.That(stored, Is.EqualTo(BsonDocument.Parse($"{{ _id: UUID('{id}'), meta: {{ batch: UUID('{batch}') }} }}")));
    }
}
