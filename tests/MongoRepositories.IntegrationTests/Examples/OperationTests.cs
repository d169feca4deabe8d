namespace MongoRepositories.IntegrationTests.Examples;

public class OperationTests : LampTest
{
    private static readonly Example<Lamp> Teal = Of("teal"), Red = Of("red"), Pink = Of("pink");

    [SetUp]
    public void StoreLamps() =>
        Store("{ colour: 'teal', watts: 2 }", "{ colour: 'red' }", "{ colour: 'teal', watts: 3 }", "{ colour: 'teal', watts: 1 }");

    [Test]
    public async Task FindOne_gives_the_only_match_or_null_and_refuses_several()
    {
        Assert.That(new[] { Lamps.FindOne(Red).Id, (await Lamps.FindOneAsync(Red)).Id }, Is.All.EqualTo(2));
        Assert.That(new[] { Lamps.FindOne(Pink), await Lamps.FindOneAsync(Pink) }, Is.All.Null);
        Assert.Throws<IncorrectResultSizeException>(() => Lamps.FindOne(Teal));
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => Lamps.FindOneAsync(Teal));
    }

    [Test]
    public async Task FindAll_sorts_and_pages()
    {
        var sort = Sort.ByDescending<Lamp>(lamp => lamp.Watts);
        Page<Lamp>[] pages = [Lamps.FindAll(Teal, PageRequest.Of(0, 2, sort)), await Lamps.FindAllAsync(Teal, PageRequest.Of(1, 2, sort))];

        Assert.That(Ids(await Lamps.FindAllAsync(Teal)), Is.EquivalentTo([1, 3, 4]));
        Assert.That(Ids(Lamps.FindAll(Teal, sort)), Is.EqualTo([3, 1, 4]));
        Assert.That(Ids(await Lamps.FindAllAsync(Teal, sort)), Is.EqualTo([3, 1, 4]));
        Assert.That(Ids(pages.SelectMany(page => page.Content)), Is.EqualTo([3, 1, 4]));
        Assert.That(pages.Select(page => page.TotalElements), Is.All.EqualTo(3));
    }

    [Test]
    public async Task Count_and_exists_use_the_same_conditions()
    {
        Assert.That((Lamps.Count(Teal), await Lamps.CountAsync(Red), Lamps.Count(Pink)), Is.EqualTo((3L, 1L, 0L)));
        Assert.That((Lamps.Exists(Teal), await Lamps.ExistsAsync(Red), Lamps.Exists(Pink)), Is.EqualTo((true, true, false)));
    }

    [Test]
    public void A_null_example_or_probe_is_refused()
    {
        Assert.Throws<ArgumentNullException>(() => Lamps.Count(null));
        Assert.Throws<ArgumentNullException>(() => Example.Of<Lamp>(null));
    }

    private static Example<Lamp> Of(string colour) => Example.Of(new Lamp { Colour = colour });

    private static IEnumerable<int> Ids(IEnumerable<Lamp> lamps) => lamps.Select(lamp => lamp.Id);
}
