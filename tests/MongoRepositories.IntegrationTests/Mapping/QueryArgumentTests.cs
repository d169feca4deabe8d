using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Mapping;

/// <summary>However a member is stored, every kind of query asks for it in that form.</summary>
public class QueryArgumentTests : MappingTest
{
    private static readonly Dictionary<string, Action<MongoRepositoriesBuilder>> Mappings = new()
    {
        ["default"] = _ => { },
        ["driver"] = builder => builder.UseConventions(MappingConventions.Driver),
        ["snake case and numbers"] = builder =>
            builder.UseConventions(MappingConventions.Default with { FieldNaming = NamingStyle.SnakeCase, Enums = EnumStorage.Number }),
        ["converters and serializers"] = builder => builder
            .AddConverter<Phase, string>(phase => $"P{(int)phase}", text => (Phase)(text[1] - '0'))
            .AddConverter<DateOnly, int>(day => day.DayNumber, DateOnly.FromDayNumber)
            .AddConverter<decimal, long>(price => (long)(price * 100), cents => cents / 100m)
            .AddConverter<bool, string>(flag => flag ? "Y" : "N", text => text == "Y")
            .AddSerializer(new GuidSerializer(BsonType.String)),
        ["Map"] = builder => builder
            .Map<Kiln>(kiln => kiln.Field(one => one.UnitPrice, "p").Field(one => one.Site, "s")
                .Annotate(one => one.Phase, new BsonRepresentationAttribute(BsonType.Int64))
                .Annotate(one => one.Past, new BsonRepresentationAttribute(BsonType.Int32))
                .Annotate(one => one.Batch, new BsonGuidRepresentationAttribute(GuidRepresentation.JavaLegacy)))
            .Map<Site>(site => site.Field(one => one.OwnerCode, "o")),
    };

    public enum Phase { Cold = 1, Firing, Cooling }

    public interface IKilns : IMongoRepository<Kiln, int>
    {
        List<Kiln> FindByPhase(Phase phase);

        List<Kiln> FindByPhaseIn(IEnumerable<Phase> phases);

        List<Kiln> FindByPastContaining(Phase phase);

        List<Kiln> FindByUnitPriceGreaterThan(decimal price);

        List<Kiln> FindByDay(DateOnly day);

        List<Kiln> FindByLitAtBefore(DateTime at);

        List<Kiln> FindByBatch(Guid batch);

        List<Kiln> FindByOpen(bool open);

        List<Kiln> FindBySite(Site site);

        Task<List<Kiln>> FindBySiteOwnerCodeInAsync(params Code[] codes);
    }

    [Test]
    public async Task Arguments_lists_sorts_examples_lambdas_and_updates_agree_with_the_documents(
        [Values("default", "driver", "snake case and numbers", "converters and serializers", "Map")] string mapping)
    {
        var kilns = Create<IKilns>(builder => Mappings[mapping](builder.AddConverter<Code, string>(code => code.Text, text => new(text))));
        Kiln[] all = [Make(1, Phase.Cold, 7.25m), Make(2, Phase.Firing, 130.00m), Make(3, Phase.Cooling, 30m)];
        var (second, ends) = (all[1], new List<Phase> { Phase.Cold, Phase.Cooling });
        kilns.SaveAll(all);

        using (Assert.EnterMultipleScope())
        {
            Finds(kilns.FindByPhase(Phase.Firing), 2);
            Finds(kilns.FindByPhaseIn(ends), 1, 3);
            Finds(kilns.FindByPastContaining(Phase.Firing), 2);
            Finds(kilns.FindByUnitPriceGreaterThan(40m), 2);
            Finds(kilns.FindByDay(second.Day), 2);
            Finds(kilns.FindByLitAtBefore(second.LitAt), 1);
            Finds(kilns.FindByBatch(second.Batch), 2);
            Finds(kilns.FindByOpen(true), 2);
            Finds(kilns.FindBySite(second.Site), 2);
            Finds(await kilns.FindBySiteOwnerCodeInAsync(new("c1"), new("c2")), 1, 2);
            Finds(kilns.FindAll(Example.Of(second)), 2);
            Finds(kilns.FindAll(kiln => kiln.Phase == Phase.Firing && kiln.Day == second.Day && kiln.LitAt == second.LitAt), 2);
            Finds(kilns.FindAll(kiln => ends.Contains(kiln.Phase)), 1, 3);
            Finds(kilns.FindAll(kiln => kiln.Past.Contains(Phase.Cold) || kiln.Past.Any(past => past == Phase.Cooling)), 1, 3);
            Finds(kilns.FindAll(kiln => kiln.UnitPrice > 40m && kiln.Batch == second.Batch), 2);
            Finds(kilns.FindAll(kiln => kiln.Site.OwnerCode == new Code("c2")), 2);
            Finds(kilns.FindAll(kiln => kiln.Open), 2);
            Finds(kilns.FindAll(kiln => !kiln.Open), 1, 3);
            Finds(kilns.FindAll(kiln => kiln.Spent == second.Spent), 2);
            Assert.That(kilns.FindAll(Sort.By<Kiln>(kiln => kiln.UnitPrice)).Select(kiln => kiln.Id), Is.EqualTo(new[] { 1, 3, 2 }));
            Assert.That(kilns.FindAll(Sort.ByDescending("Site.OwnerCode")).Select(kiln => kiln.Id), Is.EqualTo(new[] { 3, 2, 1 }));
            Assert.That(kilns.AsQueryable().Where(kiln => kiln.Id == 2).Select(kiln => kiln.Site).Single(), Is.EqualTo(second.Site));
        }

        kilns.UpdateById(1, Builders<Kiln>.Update.Set(kiln => kiln.Phase, Phase.Firing).Push(kiln => kiln.Past, Phase.Firing));
        Finds(kilns.FindByPhase(Phase.Firing), 1, 2);
        Finds(kilns.FindByPastContaining(Phase.Firing), 1, 2);
    }

    [Test]
    public void Durations_compare_by_length(
        [Values("default", "snake case and numbers", "converters and serializers", "Map")] string mapping)
    {
        var kilns = Create<IKilns>(Mappings[mapping]);
        kilns.SaveAll([Make(2, Phase.Cold, 1), Make(3, Phase.Cold, 1), Make(4, Phase.Cold, 1) with { Spent = TimeSpan.FromDays(10) }]);

        Finds(kilns.FindAll(kiln => kiln.Spent > TimeSpan.FromHours(2.5)), 3, 4);
        Finds(kilns.FindAll(kiln => kiln.Spent > TimeSpan.FromDays(2)), 4);
    }

    // As text, ten days come before two.
    [Test]
    public void Durations_in_the_text_form_of_the_driver_are_not_compared() => Assert.That(
        () => Create<IKilns>(Mappings["driver"]).FindAll(kiln => kiln.Spent > TimeSpan.FromDays(2)),
        Throws.TypeOf<MongoDB.Driver.Linq.ExpressionNotSupportedException>().With.Message.Contains("Spent is stored as text"));

    [Test]
    public void A_calendar_date_is_the_same_in_every_zone()
    {
        Put("kiln", "{ _id: 1, day: ISODate('2031-05-02T00:00:00Z'), litAt: ISODate('2031-05-02T00:00:00Z') }");
        var kilns = Create<IKilns>();

        Assert.That(kilns.FindByDay(new(2031, 5, 2)).Single().Day, Is.EqualTo(new DateOnly(2031, 5, 2)));
        Finds(kilns.FindAll(kiln => kiln.LitAt == new DateTime(2031, 5, 2)), 1);
        Finds(kilns.FindAll(kiln => kiln.LitAt.Day == 2), 1);
    }

    private static void Finds(IEnumerable<Kiln> found, params int[] ids) =>
        Assert.That(found.Select(kiln => kiln.Id), Is.EquivalentTo(ids));

    private static Kiln Make(int id, Phase phase, decimal price) => new(
        id, phase, [phase], price, new(2031, 5, id), new(2031, 5, 2, id, 0, 0), TimeSpan.FromHours(id), Guid.NewGuid(), id == 2,
        new(new($"c{id}")));

    public sealed record Kiln(
        int Id, Phase Phase, List<Phase> Past, decimal UnitPrice, DateOnly Day, DateTime LitAt, TimeSpan Spent, Guid Batch, bool Open,
        Site Site);

    public sealed record Site(Code OwnerCode);

    public readonly record struct Code(string Text);
}
