using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Examples;

/// <summary>Which members of a probe are conditions.</summary>
public class ProbeTests : LampTest
{
    [Test]
    public void Null_default_empty_and_transient_members_are_no_conditions_and_no_marker_is_needed()
    {
        Store("{ colour: 'teal', watts: 40 }", "{ colour: 'red' }");

        Assert.That(Find(new Lamp { Colour = "teal", Name = "", Rooms = [], Labels = [], Maker = new(), Remark = "x" }), Is.EqualTo([1]));
        Assert.That(Commands.Only("find")["filter"], Is.EqualTo(new BsonDocument("colour", "teal")));
    }

    [Test]
    public void A_probe_without_conditions_matches_everything()
    {
        Store("{ colour: 'teal' }", "{}");

        Assert.That(Find(new Lamp()), Is.EqualTo([1, 2]));
        Assert.That(Find(new Lamp(), ExampleMatcher.MatchingAny<Lamp>()), Is.EqualTo([1, 2]));
    }

    [Test]
    public void Each_set_member_is_matched_in_its_stored_form()
    {
        Store("{ label: 'Arc', fitting: 'Bayonet', dimmable: false, extra: 0 }", "{ label: 'Orb', fitting: 'Screw', dimmable: true }");
        Lamp[] probes =
            [new() { Id = 1 }, new() { Name = "Arc" }, new() { Fitting = Fitting.Bayonet },
                new() { Dimmable = false }, new() { Extra = 0 }];

        Assert.That(probes.Select(probe => Find(probe)), Is.All.EqualTo(new[] { 1 }));
        Assert.That(Find(new Lamp { Id = 2, Name = "Arc" }), Is.Empty);
    }

    [Test]
    public void Nested_members_are_matched_one_by_one()
    {
        Store("{ maker: { since: 1950, name: 'Lux', parent: { name: 'Sol', since: 1900 } } }", "{ maker: { name: 'Lux' } }", "{}");

        Assert.That(Find(new Lamp { Maker = new() { Name = "Lux" } }), Is.EqualTo([1, 2]));
        Assert.That(Find(new Lamp { Maker = new() { Name = "Lux", Parent = new() { Founded = 1900 } } }), Is.EqualTo([1]));
    }

    [Test]
    public void A_list_is_compared_whole()
    {
        Store("{ rooms: ['hall', 'den'] }", "{ rooms: ['den', 'hall'] }", "{ rooms: ['hall'] }");

        Assert.That(Find(new Lamp { Rooms = ["hall", "den"] }), Is.EqualTo([1]));
        Assert.That(Find(new Lamp { Rooms = ["hall"] }), Is.EqualTo([3]));
    }

    [Test]
    public void A_value_that_looks_like_an_operator_stays_a_value()
    {
        Store("{ extra: 'text', labels: { a: 'b' } }");

        Assert.That(Find(new Lamp { Labels = new() { ["a"] = "b" } }), Is.EqualTo([1]));
        Assert.That(Find(new Lamp { Labels = new() { ["$ne"] = "x" } }), Is.Empty);
        Assert.That(Find(new Lamp { Extra = new BsonDocument("$ne", 0) }), Is.Empty);
        Assert.That(Find(new Lamp { Extra = new BsonRegularExpression(".") }), Is.Empty);
    }

    [Test]
    public void A_probe_of_a_subclass_matches_only_that_subclass()
    {
        Store("{ colour: 'red' }", "{ _class: 'FloorLamp', colour: 'red', height: 2 }",
            "{ _class: 'FloorLamp', colour: 'red', height: 1 }");

        Assert.That(Find(new Lamp { Colour = "red" }), Is.EqualTo([1, 2, 3]));
        Assert.That(Find(new FloorLamp { Height = 2 }), Is.EqualTo([2]));
        Assert.That(Find(new FloorLamp { Colour = "red", Height = 2 }, ExampleMatcher.MatchingAny<Lamp>()), Is.EqualTo([2, 3]));
    }

    [Test]
    public void A_nested_object_of_a_subclass_matches_only_that_subclass()
    {
        Store("{ maker: { name: 'Lux' } }", "{ maker: { _class: 'Factory', name: 'Lux' } }", "{ maker: { _class: 'Factory' } }",
            "{ watts: 5 }");
        var any = ExampleMatcher.MatchingAny<Lamp>();

        Assert.That(Find(new Lamp { Maker = new Factory() }), Is.EqualTo([2, 3]));
        Assert.That(Find(new Lamp { Maker = new Factory { Name = "Lux" } }), Is.EqualTo([2]));
        Assert.That(Find(new Lamp { Maker = new Factory { Name = "Lux" }, Watts = 5 }, any), Is.EqualTo([2, 4]));
    }

    [Test]
    public void A_dictionary_is_matched_entry_by_entry()
    {
        Store("{ labels: { b: 'y', a: 'x' } }", "{ labels: { a: 'x' } }", "{ labels: { a: 'z' } }");

        Assert.That(Find(new Lamp { Labels = new() { ["a"] = "x" } }), Is.EqualTo([1, 2]));
        Assert.That(Find(new Lamp { Labels = new() { ["a"] = "x", ["b"] = "y" } }), Is.EqualTo([1]));
    }

    [Test]
    public void A_cyclic_probe_is_refused_unless_the_cycle_is_ignored()
    {
        Store("{ maker: { name: 'Lux' } }", "{}");
        var probe = new Lamp { Maker = new() { Name = "Lux" } };
        probe.Maker.Parent = probe.Maker;

        Assert.That(() => Find(probe), Throws.ArgumentException.With.Message.Contains("Maker.Parent"));
        Assert.That(Find(probe, All.Ignoring(lamp => lamp.Maker.Parent)), Is.EqualTo([1]));
    }

    [Test]
    public void One_object_in_two_places_is_no_cycle()
    {
        Store("{ maker: { name: 'Lux' }, seller: { name: 'Lux' } }", "{ maker: { name: 'Lux' } }");
        var lux = new Maker { Name = "Lux" };

        Assert.That(Find(new Lamp { Maker = lux, Seller = lux }), Is.EqualTo([1]));
    }

    [Test]
    public void A_probe_nested_deeper_than_a_document_can_be_is_refused()
    {
        var chain = Enumerable.Range(0, 100_000).Aggregate(new Maker { Name = "Lux" }, (parent, _) => new() { Parent = parent });

        Assert.That(() => Find(new Lamp { Maker = chain }), Throws.ArgumentException);
    }
}
