using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace MongoRepositories.IntegrationTests.Combinations;

/// <summary>
/// One application on a real host, with the features at once: an immutable subclass with references, a version, auditing and events,
/// behind tenants and soft delete. Cars 1 to 6 are visible; 7 is a bike, 8 another tenant's and 9 deleted.
/// </summary>
[TestFixture(false)]
[TestFixture(true)]
public class MarketplaceTests(bool isDriverPreset) : DatabaseTest
{
    private static readonly Seller Ann = new(Guid.NewGuid(), "Ann", "north"), Bob = new(Guid.NewGuid(), "Bob", "north");
    private static readonly Tag Red = new(1, "red"), Old = new(2, "old");

    private IHost _host;
    private IServiceScope _scope;
    private ICars _cars;

    [SetUp]
    public async Task StartAndFill()
    {
        _host = Build(IndexMode.Create);
        await _host.StartAsync();
        _scope = _host.Services.CreateScope();
        _cars = Get<ICars>();
        var template = Get<IMongoTemplate>();
        template.InsertAll([Ann, Bob]);
        template.InsertAll([Red, Old]);
        template.InsertAll<Listing>([.. Enumerable.Range(1, 6).Select(NewCar), Fill(new Bike(), 7), NewCar(9) with { Deleted = true }]);
        Get<Visitor>().Tenant = "south";
        _cars.Insert(NewCar(8));
        Get<Visitor>().Tenant = "north";
    }

    [TearDown]
    public void Stop()
    {
        _scope.Dispose();
        _host.Dispose();
    }

    [Test]
    public async Task A_host_that_verifies_starts_until_an_index_is_dropped()
    {
        var index = isDriverPreset ? "Tags.$id_1" : "tags.$id_1";
        using IHost before = Build(IndexMode.Verify), after = Build(IndexMode.Verify);

        await before.StartAsync();
        Get<IMongoTemplate>().DropIndex<Listing>(index);

        Assert.That(() => after.StartAsync(), Throws.TypeOf<DataAccessException>().With.Message.Contains($"'{index}'"));
    }

    [Test]
    public void Windows_distances_and_searches_give_projections_of_the_visible_subclass()
    {
        List<Card> scrolled = [];
        for (var position = ScrollPosition.Start; position is not null;)
        {
            var window = _cars.FindByStageOrderByListPriceDesc(Stage.Live, Limit.Of(2), ScrollPosition.Parse(position.ToToken()));
            scrolled.AddRange(window.Content);
            position = window.Next;
        }

        var near = _cars.FindBySellerFullNameAndLocationNear("Ann", new(11, 60), PageRequest.Of(0, 2));
        var found = _cars.FindByTagsLabel("old", TextCriteria.MatchingAny("wagon"), Sort.By("Id"));

        Assert.That(scrolled.Select(Show), Is.EqualTo(["6 Ann red", "4 Ann red", "2 Ann red", "3 Bob old", "1 Bob old"]));
        Assert.That(near.Content.Select(hit => Show(hit.Content)), Is.EqualTo(["6 Ann red", "4 Ann red"]));
        Assert.That(near.TotalElements, Is.EqualTo(3));
        Assert.That(found.Select(Show), Is.EqualTo(["1 Bob old", "3 Bob old", "5 Bob old"]));
    }

    [Test]
    public async Task Declared_methods_follow_the_conventions_the_converter_and_the_filters()
    {
        var live = await _cars.LiveAsync(Enumerable.Range(1, 9).Select(id => new Sku($"s{id}")), Old.Id);

        Assert.That(live.Select(Show), Is.EqualTo(["3 Bob old", "1 Bob old"]));
        Assert.That(_cars.Totals(Sort.By("TotalPrice")), Is.EqualTo(new StageTotal[] { new(Stage.Draft, 200), new(Stage.Live, 700) }));
        Assert.That(_cars.FindAndHandOverByTagsLabel("red", Bob), Is.EqualTo(3));
        Assert.That(_cars.FindById(6) is Van van ? (van.Seller, van.Stage, van.Version) : default, Is.EqualTo((Bob, Stage.Draft, 2L)));
    }

    [Test]
    public void A_projection_in_a_transaction_loads_a_reference_that_the_abort_takes_back()
    {
        List<Card> seen = [];

        Assert.That(
            () => Get<IMongoTransactions>().RunAsync(async token =>
            {
                var seller = await Get<IMongoTemplate>().SaveAsync(new Seller(Guid.Empty, "Cy", "north"), token);
                await _cars.SaveAsync(NewCar(20) with { Seller = seller, Events = [new Withdrawn(20)] }, token);
                seen = await _cars.LiveAsync([new("s20")], Red.Id);
                throw new InvalidDataException();
            }),
            Throws.TypeOf<InvalidDataException>());

        Assert.That(seen.Select(Show), Is.EqualTo(["20 Cy red"]));
        Assert.That((_cars.Count(), Get<Visitor>().Withdrawals.Count), Is.EqualTo((6L, 0)));
    }

    [Test]
    public void A_soft_delete_checks_and_raises_the_version_and_publishes_once()
    {
        var car = _cars.FindById(4) with { Events = [new Withdrawn(4)] };

        Assert.That(() => _cars.Delete(car with { Version = 7 }), Throws.TypeOf<OptimisticLockingException>());
        _cars.Delete(car);

        Assert.That(Get<Visitor>().Withdrawals, Is.EqualTo([4]));
        Assert.That(_cars.FindByDeletedTrueOrderById().Select(one => (one.Id, one.Version)), Is.EqualTo([(4, 2L), (9, 1L)]));
        Assert.That(() => _cars.Save(car), Throws.TypeOf<OptimisticLockingException>());
    }

    private static string Show(Card card) => $"{card.Id} {card.Seller.FullName} {card.Tags.Single().Label}";

    private static Car NewCar(int id) => (Car)Fill(id % 3 == 0 ? new Van() : new Car(), id);

    private static Listing Fill(Listing listing, int id) => listing with
    {
        Id = id,
        Title = "wagon",
        StockCode = new($"s{id}"),
        Stage = id == 5 ? Stage.Draft : Stage.Live,
        ListPrice = 100 * (id / 2),
        Seller = id % 2 == 0 ? Ann : Bob,
        Tags = [id % 2 == 0 ? Red : Old],
        Location = new(10 + (id * 0.01), 60),
    };

    private T Get<T>() => _scope.ServiceProvider.GetRequiredService<T>();

    private IHost Build(IndexMode mode) => new HostBuilder()
        .UseDefaultServiceProvider(options => options.ValidateScopes = options.ValidateOnBuild = true)
        .ConfigureServices(services => services
            .AddSingleton(Database)
            .AddScoped<Visitor>()
            .AddScoped<IAuditorProvider<string>>(provider => provider.GetRequiredService<Visitor>())
            .AddScoped<IEntityListener<Listing>>(provider => provider.GetRequiredService<Visitor>())
            .AddScoped<IDomainEventHandler<Withdrawn>>(provider => provider.GetRequiredService<Visitor>())
            .AddMongoRepositories(mongo => mongo
                .AddRepository<ICars>()
                .UseIndexMode(mode)
                .UseConventions(isDriverPreset ? MappingConventions.Driver : MappingConventions.Default)
                .AddConverter<Sku, string>(sku => $"sku:{sku.Code}", text => new(text[4..]))
                .UseBaseRepository(typeof(SoftDeleting<,>))
                .AddQueryFilter<IOwned>(provider => one => !one.Deleted && one.Tenant == provider.GetRequiredService<Visitor>().Tenant)))
        .Build();
}
