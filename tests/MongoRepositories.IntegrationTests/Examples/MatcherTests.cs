namespace MongoRepositories.IntegrationTests.Examples;

public class MatcherTests : LampTest
{
    [TestCase(StringMatch.Exact, false, ExpectedResult = new[] { 1 })]
    [TestCase(StringMatch.Exact, true, ExpectedResult = new[] { 1, 2 })]
    [TestCase(StringMatch.Starting, false, ExpectedResult = new[] { 1, 3 })]
    [TestCase(StringMatch.Starting, true, ExpectedResult = new[] { 1, 2, 3 })]
    [TestCase(StringMatch.Ending, false, ExpectedResult = new[] { 1, 4 })]
    [TestCase(StringMatch.Ending, true, ExpectedResult = new[] { 1, 2, 4 })]
    [TestCase(StringMatch.Containing, false, ExpectedResult = new[] { 1, 3, 4 })]
    [TestCase(StringMatch.Containing, true, ExpectedResult = new[] { 1, 2, 3, 4 })]
    [TestCase(StringMatch.Regex, false, ExpectedResult = new[] { 1, 3, 4, 5 })]
    [TestCase(StringMatch.Regex, true, ExpectedResult = new[] { 1, 2, 3, 4, 5 })]
    public int[] Text_is_matched_alike_for_all_members_and_for_one(StringMatch match, bool ignoreCase)
    {
        Store("{ label: 'a.c' }", "{ label: 'A.C' }", @"{ label: 'a.c\n' }", @"{ label: 'x\na.c' }", "{ label: 'abc' }", "{}");
        var probe = new Lamp { Name = "a.c" };

        var found = Find(probe, (ignoreCase ? All.IgnoringCase() : All).WithStringMatch(match));

        Assert.That(Find(probe, All.With(lamp => lamp.Name, match, ignoreCase)), Is.EqualTo(found));
        return found;
    }

    [Test]
    public void A_rule_for_one_member_wins_over_the_general_one()
    {
        Store("{ colour: 'TEAL', maker: { name: 'Lux' } }", "{ colour: 'teal', maker: { name: 'Luxor' } }",
            "{ colour: 'teal', maker: { name: 'LUX' } }");
        var matcher = All.With(lamp => lamp.Maker.Name, StringMatch.Exact).WithStringMatch(StringMatch.Starting).IgnoringCase();

        Assert.That(Find(new Lamp { Colour = "te", Maker = new() { Name = "Lux" } }, matcher), Is.EqualTo([1]));
    }

    [Test]
    public void Text_rules_leave_enums_numbers_and_lists_alone()
    {
        Store("{ fitting: 'Bayonet', watts: 4, rooms: ['a'] }");

        Find(new Lamp { Fitting = Fitting.Bayonet, Watts = 4, Rooms = ["a"] }, All.IgnoringCase().WithStringMatch(StringMatch.Containing));

        Assert.That(Commands.Only("find")["filter"].AsBsonDocument.Values.Select(value => value.IsBsonRegularExpression), Is.All.False);
    }

    [Test]
    public void Matching_any_needs_one_condition_at_any_depth()
    {
        Store("{ colour: 'teal' }", "{ maker: { name: 'Lux' } }", "{ maker: { since: 1950 } }", "{ colour: 'red' }");
        var probe = new Lamp { Colour = "teal", Maker = new() { Name = "Lux", Founded = 1950 } };

        Assert.That(Find(probe, ExampleMatcher.MatchingAny<Lamp>()), Is.EqualTo([1, 2, 3]));
        Assert.That(Find(probe), Is.Empty);
    }

    [Test]
    public void Ignoring_drops_a_member_and_all_below_it()
    {
        Store("{ colour: 'teal', maker: { name: 'Lux' } }", "{ colour: 'teal' }", "{}");
        var probe = new Lamp { Id = 9, Colour = "teal", Maker = new() { Name = "Lux", Founded = 1950 } };

        Assert.That(Find(probe, All.Ignoring(lamp => lamp.Id, lamp => lamp.Maker.Founded)), Is.EqualTo([1]));
        Assert.That(Find(probe, All.Ignoring(lamp => lamp.Id).Ignoring(lamp => lamp.Maker)), Is.EqualTo([1, 2]));
    }

    [Test]
    public void Including_makes_a_condition_of_a_default_null_or_empty_member()
    {
        Store(
            "{ on: false, watts: 0, fitting: 'Screw', label: '', rooms: [], maker: { since: 0 } }",
            "{ on: true, watts: 1, fitting: 'Bayonet', label: 'Arc', rooms: ['den'], colour: 'red', maker: { since: 1, name: 'Lux' } }");
        var probe = new Lamp { Name = "", Rooms = [], Maker = new() };
        ExampleMatcher<Lamp>[] matchers =
        [
            All.Including(lamp => lamp.On), All.Including(lamp => lamp.Watts), All.Including(lamp => lamp.Fitting),
            All.Including(lamp => lamp.Name), All.Including(lamp => lamp.Rooms), All.Including(lamp => lamp.Colour),
            All.Including(lamp => lamp.Maker.Founded), All.Including(lamp => lamp.Maker.Name),
        ];

        Assert.That(matchers.Select(matcher => Find(probe, matcher)), Is.All.EqualTo(new[] { 1 }));
    }

    [Test]
    public void Including_reaches_below_a_null_member()
    {
        Store("{}", "{ maker: { since: 1 } }", "{ maker: { name: 'Lux' } }");

        Assert.That(Find(new Lamp(), All.Including(lamp => lamp.Maker.Name)), Is.EqualTo([1, 2]));
        Assert.That(Find(new Lamp(), All.Including(lamp => lamp.Maker)), Is.EqualTo([1]));
    }

    [Test]
    public void Including_nulls_asks_for_null_or_missing_but_not_of_the_version()
    {
        Store("{ maker: { name: 'Lux' }, watts: 5, version: 3 }", "{ maker: { name: 'Lux', parent: null }, colour: null }",
            "{ maker: { name: 'Lux' }, colour: 'red' }", "{ maker: { name: 'Lux', parent: {} } }");
        var probe = new Lamp { Maker = new() { Name = "Lux" } };

        Assert.That(Find(probe, All.IncludingNulls().IgnoringCase()), Is.EqualTo([1, 2]));
        Assert.That(Find(probe, All.IncludingNulls().Ignoring(lamp => lamp.Colour)), Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public void A_matcher_is_immutable_and_its_last_word_on_a_member_counts()
    {
        Store("{ watts: 0 }", "{ watts: 1 }");
        var including = All.Including(lamp => lamp.Watts);
        var ignoring = including.Ignoring(lamp => lamp.Watts);

        Assert.That(Find(new Lamp(), including), Is.EqualTo([1]));
        Assert.That(Find(new Lamp(), ignoring), Is.EqualTo([1, 2]));
        Assert.That(Find(new Lamp(), ignoring.Including(lamp => lamp.Watts)), Is.EqualTo([1]));
    }

    [Test]
    public void A_rule_that_cannot_take_effect_is_refused()
    {
        Assert.That(() => All.Ignoring(lamp => lamp.Name.Trim()), Throws.ArgumentException);
        Assert.That(() => All.WithStringMatch((StringMatch)9), Throws.InstanceOf<ArgumentException>());
        Assert.That(() => Find(new Lamp(), All.Including(lamp => lamp.Remark)), Throws.TypeOf<UnknownPropertyException>());
        Assert.That(() => Find(new Lamp(), All.Including(lamp => lamp.Rooms.Count)), Throws.TypeOf<UnknownPropertyException>());
    }
}
