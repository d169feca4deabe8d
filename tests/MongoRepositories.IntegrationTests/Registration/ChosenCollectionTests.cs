using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Registration;

public sealed class ChosenCollectionTests(Way way) : BothWaysTest(way)
{
    private IServiceProvider _services;
    private Choice _choice;
    private IKegs _kegs;
    private ICarts _carts;
    private IMongoTemplate _template;

    [SetUp]
    public void Register()
    {
        var root = Container(
            mongo => mongo.AddRepository<IKegs>().AddRepository<ICarts>()
                .UseCollectionName<Keg>(services => services.GetRequiredService<Choice>().Ask()),
            services => services.AddScoped<Choice>());
        _services = root.CreateScope().ServiceProvider;
        (_choice, _template) = (_services.GetRequiredService<Choice>(), _services.GetRequiredService<IMongoTemplate>());
        (_kegs, _carts) = (_services.GetRequiredService<IKegs>(), _services.GetRequiredService<ICarts>());
        _choice.Name = "a";
    }

    [Test]
    public async Task Each_call_asks_once()
    {
        Store("b", "{ _id: 7, label: 'other' }");
        Func<object>[] calls =
        [
            () => _kegs.Save(new Keg { Id = 1, Label = "x" }),
            () => _template.Save<Keg>(new Cask { Id = 2, Label = "y" }),
            () => _kegs.FindAll(PageRequest.Of(0, 1)),
            () => _kegs.AsQueryable().Count(),
            () => _template.Check<Keg>(),
            () => _template.CreateIndex(Builders<Keg>.IndexKeys.Descending(keg => keg.Label)),
        ];

        foreach (var call in calls)
        {
            _choice.Asked = 0;
            call();
            Assert.That(_choice.Asked, Is.EqualTo(1));
        }

        Assert.That(await Twin(_template).CountAsync<Cask>("{}"), Is.EqualTo(1));
        Assert.That(_template.InCollection("b").FindById<Keg>(7), Is.Not.Null);
        Assert.That(_template.ListCollectionNames(), Is.EqualTo(["a", "b"]));
        _choice.Name = "b";
        Assert.That(_kegs.AsQueryable().Single().Id, Is.EqualTo(7));
        Assert.That(RepositoryInspector.For(_services).Describe<IKegs>(kegs => kegs.FindAll()).Collection, Is.EqualTo("b"));
    }

    [Test]
    public void A_bad_name_is_refused([Values(null, "", "a$b", "system.x")] string name)
    {
        _choice.Name = name;

        Assert.That(() => _kegs.Save(new Keg()), Throws.InvalidOperationException.With.Message.Contains("UseCollectionName<"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void References_follow_the_choice()
    {
        var keg = _kegs.Save(new Keg { Id = 1, Label = "of a" });
        _carts.SaveAll([new Cart { Id = 1, Plain = keg, Named = keg }, new Cart { Id = 2 }]);
        _carts.UpdateById(2, Builders<Cart>.Update.Set(cart => cart.Named, keg));

        AssertStored("cart", "{ _id: 1, plain: 1, named: { $ref: 'a', $id: 1 } }", "{ _id: 2, named: { $ref: 'a', $id: 1 } }");
        Assert.That(_carts.FindById(1), Has.Property("Plain").Property("Label").EqualTo("of a"));
        Assert.That(_carts.FindByNamed(keg).Select(cart => cart.Named.Label), Is.EqualTo(["of a", "of a"]));
        Assert.That(_carts.Count(cart => cart.Named == keg), Is.EqualTo(2));
        Assert.That(_template.Check<Cart>().Findings, Is.Empty);

        Store("b", "{ _id: 1, label: 'of b' }");
        _choice.Name = "b";
        Assert.That(() => _carts.FindById(1), Throws.TypeOf<MappingException>().With.Message.Contains("'a'"));
        Assert.That(
            _template.Check<Cart>().Findings.Select(one => (one.Path, one.Kind)), Is.EqualTo([("named", DataFindingKind.Unreadable)]));
    }

    [Test]
    public void An_array_filter_finds_a_DBRef_to_the_chosen_collection()
    {
        Store("a", "{ _id: 1 }", "{ _id: 2 }");
        Store("cart", "{ _id: 1, spares: [{ $ref: 'a', $id: 1 }] }");

        _carts.SwapSpare(_kegs.FindById(1), _kegs.FindById(2));

        AssertStored("cart", "{ _id: 1, spares: [{ $ref: 'a', $id: 2 }] }");
    }

    [Test]
    public void A_join_reads_the_chosen_collection_with_its_filters()
    {
        Store("a", "{ _id: 1 }", "{ _id: 2, gone: true }");
        Store("cart", "{ _id: 9 }");

        foreach (var name in new[] { "keg", "a" })
        {
            var join = PipelineDefinition<Cart, BsonDocument>.Create($"{{ $lookup: {{ from: '{name}', pipeline: [], as: 'kegs' }} }}");
            Assert.That(_template.Aggregate(join).Single()["kegs"].ToJson(), Is.EqualTo("[{ \"_id\" : 1 }]"));
        }

        Assert.That(() => _template.InCollection("a").Count<BsonDocument>("{}"), Throws.InvalidOperationException);
    }

    [Test]
    public void A_tracked_entity_is_saved_whole_to_another_collection()
    {
        Store("a", "{ _id: 1, label: 'x', unknown: 1 }");
        Store("b", "{ _id: 1, label: 'y' }");
        var keg = _kegs.FindById(1);

        _choice.Name = "b";
        _kegs.Save(keg);

        Assert.That(Stored("b").Single().Contains("unknown"), Is.False);
        Assert.That(_kegs.FindById(1).Label, Is.EqualTo("x"));
    }

    [Test]
    public async Task Indexes_wait_for_a_scope_that_has_a_name()
    {
        await _services.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Single().StartingAsync(default);
        Assert.That(_template.ListCollectionNames(), Is.EqualTo(["cart"]));

        await Twin(_template).EnsureIndexesAsync();

        Assert.That(_template.InCollection("a").ListIndexes<Keg>(), Has.Count.EqualTo(2));
    }

    public interface IKegs : IMongoRepository<Keg, int>;

    public interface ICarts : IMongoRepository<Cart, int>
    {
        List<Cart> FindByNamed(Keg keg);

        [Query("{}"), Update("{ $set: { 'Spares.$[one]': ?spare } }", ArrayFilters = ["{ one: ?old }"])]
        long SwapSpare(Keg old, Keg spare);
    }

    public sealed class Choice
    {
        public string Name { get; set; }
        public int Asked { get; set; }

        public string Ask()
        {
            Asked++;
            return Name;
        }
    }

    [TrackChanges]
    public class Keg
    {
        public int Id { get; set; }
        [Indexed] public string Label { get; set; }
        [SoftDelete] public bool Gone { get; set; }
    }

    public sealed class Cask : Keg;

    public sealed class Cart
    {
        public int Id { get; set; }
        [DocumentReference, Indexed] public Keg? Plain { get; set; }
        [DBRef] public Keg Named { get; set; }
        [DBRef] public List<Keg>? Spares { get; set; }
    }
}

// Span listeners are process-wide.
[NonParallelizable]
public sealed class ChosenCollectionSpanTests : DatabaseTest
{
    [Test]
    public void The_span_names_the_chosen_collection()
    {
        List<object> names = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "MongoRepositories",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => names.Add(span.GetTagItem("db.collection.name")),
        };
        ActivitySource.AddActivityListener(listener);
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.UseCollectionName<ChosenCollectionTests.Keg>(_ => "a"));

        factory.Create<ChosenCollectionTests.IKegs>().Count();

        Assert.That(names, Is.EqualTo(["a"]));
    }
}
