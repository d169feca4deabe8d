using System.Collections.Concurrent;
using System.Diagnostics;
using System.Linq.Expressions;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.OnePath;

/// <summary>Holds each of the <see cref="Routes"/> to what the one path promises.</summary>
// Span listeners are process-wide.
[NonParallelizable]
public sealed class RouteTableTests(Way way) : BothWaysTest(way)
{
    private int _filtersAsked;

    private static IEnumerable<Route> Sending => Routes.All.Where(route => !route.Lacks.HasFlag(Lacks.Command));

    [Test]
    public void Every_public_member_is_in_the_table()
    {
        var called = new CalledMethods();
        Routes.All.ToList().ForEach(route => called.Visit(route.Call));
        var members = typeof(IMongoRepository<Parcel, int>).GetInterfaces().Append(typeof(IMongoRepository<Parcel, int>))
            .Append(typeof(IMongoTemplate)).SelectMany(face => face.GetMethods());

        // The blocking run sends each asynchronous row to its blocking form.
        var missing = members.Where(member => !called.Contains(member) && !called.Contains(AsynchronousFormOf(member)));

        Assert.That(missing.Select(member => member.ToString()), Is.Empty);
    }

    [TestCaseSource(nameof(Sending))]
    public async Task A_route_is_filtered_joined_logged_and_traced(Route route)
    {
        Database.GetCollection<BsonDocument>("parcel").Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ tenant: 1 }"));
        Store("parcel", "{ _id: 1, tenant: 'a', weight: 5 }", "{ _id: 2, tenant: 'b', weight: 5 }");
        var services = ServicesOn(Database);
        var sources = new ConcurrentBag<string>();
        using var spans = Listen(sources);

        await (route.Lacks.HasFlag(Lacks.Transaction)
            ? RunAsync(route, services)
            : services.GetRequiredService<IMongoTransactions>().RunAsync(_ => RunAsync(route, services)));

        var sent = Commands.All.Where(command => !command.Contains("commitTransaction")).ToList();
        var isFiltered = !route.Lacks.HasFlag(Lacks.QueryFilter);
        Assert.That(sent, Is.Not.Empty);
        Assert.That(sent.Select(HasQueryFilter), Is.All.EqualTo(isFiltered), "query filter");
        Assert.That(_filtersAsked, Is.EqualTo(isFiltered ? 1 : 0), "times that the query filter was asked");
        Assert.That(sent.Select(one => one.Contains("autocommit")), Is.All.EqualTo(!route.Lacks.HasFlag(Lacks.Transaction)), "transaction");
        Assert.That(services.GetFakeLogCollector().Count, Is.GreaterThanOrEqualTo(sent.Count), "log");
        Assert.That(sources, Does.Contain(route.Lacks.HasFlag(Lacks.OwnSpan) ? "MongoDB.Driver" : "MongoRepositories"), "span");
    }

    [TestCaseSource(nameof(Sending))]
    public void A_route_translates_the_drivers_error(Route route)
    {
        using var unreachable = new MongoClient($"mongodb://{ClosedPort.Address}/?serverSelectionTimeoutMS=1");

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => RunAsync(route, ServicesOn(unreachable.GetDatabase("none"))));

        Assert.That(error.InnerException, Is.TypeOf<TimeoutException>());
    }

    private static MethodInfo AsynchronousFormOf(MethodInfo blocking) => blocking.DeclaringType.GetMethod(
        blocking.Name + "Async", [.. blocking.GetParameters().Select(parameter => parameter.ParameterType), typeof(CancellationToken)]);

    private static bool HasQueryFilter(BsonDocument command)
    {
        var filters = command.GetElement(0).Name switch
        {
            "find" => [command.GetValue("filter", new BsonDocument())],
            "findAndModify" => [command["query"]],
            "aggregate" => [command["pipeline"][0].AsBsonDocument.GetValue("$match", new BsonDocument())],
            "update" or "delete" => command[$"{command.GetElement(0).Name}s"].AsBsonArray.Select(write => write["q"]),
            _ => [new BsonDocument()],
        };
        return filters.All(filter => filter.AsBsonDocument.GetValue("tenant", null) == "a");
    }

    private static ActivityListener Listen(ConcurrentBag<string> sources)
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "MongoRepositories" or "MongoDB.Driver",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => sources.Add(span.Source.Name),
        };
        ActivitySource.AddActivityListener(listener);
        return listener;
    }

    private ServiceProvider ServicesOn(IMongoDatabase database)
    {
        _filtersAsked = 0;
        return Container(
            mongo => mongo.UseDatabase(_ => database).AddRepository<IParcels>().AddQueryFilter<Parcel>(_ =>
            {
                _filtersAsked++;
                return parcel => parcel.Tenant == "a";
            }),
            services => services.AddFakeLogging().AddLogging(logging => logging.SetMinimumLevel(LogLevel.Debug)));
    }

    private Task RunAsync(Route route, IServiceProvider services) =>
        route.Call.Compile(preferInterpretation: true)(Resolve<IParcels>(services), Resolve<IMongoTemplate>(services)) as Task
        ?? Task.CompletedTask;

    private sealed class CalledMethods : System.Linq.Expressions.ExpressionVisitor
    {
        private readonly HashSet<MethodInfo> _methods = [];

        public bool Contains(MethodInfo method) => _methods.Contains(method);

        protected override Expression VisitMethodCall(MethodCallExpression node)
        {
            _methods.Add(node.Method.IsGenericMethod ? node.Method.GetGenericMethodDefinition() : node.Method);
            return base.VisitMethodCall(node);
        }
    }
}
