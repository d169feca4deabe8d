namespace MongoRepositories.IntegrationTests.Examples;

public class ExampleFromTests : LampTest
{
    public sealed record Bulb(string Kind, int Watts = 40, int? Hours = 1000, Fitting? Fitting = Fitting.Bayonet, string Id = null)
    {
        public string State { get; init; } = "new";
    }

    public sealed class Shade(string tint)
    {
        private Shade() : this(null) { }

        public int Id { get; set; }

        public string Colour { get; set; } = tint;
    }

    public interface IBulbs : IMongoRepository<Bulb, string>;

    public interface IShades : IRepository<Shade, int>, IQueryByExampleExecutor<Shade>;

    [Test]
    public void Assigned_members_are_conditions_even_if_default_null_or_empty()
    {
        Store("{ on: false, watts: 0, label: '', rooms: [] }", "{ on: true, watts: 1, label: 'Arc', rooms: ['den'], colour: 'red' }");
        var watts = 0;
        Example<Lamp>[] examples =
        [
            Example.From(() => new Lamp { On = false }), Example.From(() => new Lamp { Watts = watts }),
            Example.From(() => new Lamp { Colour = null }), Example.From(() => new Lamp { Name = "" }),
            Example.From(() => new Lamp { Rooms = new List<string>() }),
        ];

        Assert.That(examples.Select(example => Find(example)), Is.All.EqualTo(new[] { 1 }));
    }

    [Test]
    public void A_nested_creation_counts_its_assignments_and_an_existing_object_its_set_members()
    {
        Store("{ maker: { name: 'Lux', since: 0 } }", "{ maker: { name: 'Lux', since: 1950 } }", "{ maker: { name: 'Sol', since: 0 } }");
        var lux = new Maker { Name = "Lux" };

        Assert.That(Find(Example.From(() => new Lamp { Maker = new Maker { Founded = 0 } })), Is.EqualTo([1, 3]));
        Assert.That(Find(Example.From(() => new Lamp { Maker = lux })), Is.EqualTo([1, 2]));
    }

    [Test]
    public void Initializers_and_optional_parameters_are_conditions_of_an_object_but_not_of_an_expression()
    {
        var bulbs = new MongoRepositoryFactory(Database).Create<IBulbs>();
        var saved = bulbs.InsertAll([new("led"), new("led", 0, 5, Fitting.Screw) { State = "used" }, new("neon")]);

        Assert.That(bulbs.FindAll(Example.From(() => new Bulb("led"))), Is.EquivalentTo(saved.Take(2)));
        Assert.That(bulbs.FindAll(Example.From(() => new Bulb("led", 0))), Is.EqualTo([saved[1]]));
        Assert.That(bulbs.FindAll(Example.Of(new Bulb("led"))), Is.EqualTo([saved[0]]));
        Assert.That(bulbs.FindAll(Example.Of(saved[2], ExampleMatcher.MatchingAll<Bulb>().IgnoringCase())), Is.EqualTo([saved[2]]));
    }

    [Test]
    public void The_matcher_applies_too()
    {
        Store("{ colour: 'TEAL', on: true, watts: 1 }", "{ on: false, watts: 1 }", "{ on: true, watts: 0 }");
        var matcher = ExampleMatcher.MatchingAny<Lamp>().IgnoringCase().Ignoring(lamp => lamp.Watts);

        Assert.That(Find(Example.From(() => new Lamp { Colour = "teal", On = false, Watts = 0 }, matcher)), Is.EqualTo([1, 2]));
    }

    [Test]
    public void An_assignment_that_cannot_be_a_condition_is_refused_rather_than_dropped()
    {
        var shades = new MongoRepositoryFactory(Database).Create<IShades>();

        Assert.That(() => Find(Example.From(() => new Lamp { Remark = "x" })), Throws.TypeOf<UnknownPropertyException>());
        Assert.That(() => shades.FindAll(Example.From(() => new Shade("red"))), Throws.TypeOf<UnknownPropertyException>());
    }

    [Test]
    public void An_expression_that_creates_nothing_is_refused()
    {
        var lamp = new Lamp();

        Assert.That(() => Example.From(() => lamp), Throws.ArgumentException.With.Message.Contains("Example.Of"));
    }
}
