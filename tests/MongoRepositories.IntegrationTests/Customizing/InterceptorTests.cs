using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Customizing;

public class InterceptorTests : DatabaseTest
{
    private static readonly Tag Red = new(1, "red");

    public delegate ValueTask<object> Around(RepositoryCall call, Func<ValueTask<object>> proceed);

    public interface IShapes : IMongoRepository<Tag, int>
    {
        int CountByText(string text);

        Task<int> CountByTextAsync(string text);

        ValueTask<Tag> FindByTextAsync(string text);

        IAsyncEnumerable<Tag> StreamByText(string text);

        void DeleteByText(string text);

        Task DeleteByTextAsync(string text);

        ValueTask RemoveByTextAsync(string text);

        int CountRed() => CountByText("red");
    }

    [SetUp]
    public void StoreTag()
    {
        new MongoRepositoryFactory(Database).Create<ITags>().Insert(Red);
        Commands.Clear();
    }

    [Test]
    public async Task An_interceptor_sees_the_finished_result_of_every_return_shape([Values] bool reallyWaits)
    {
        List<object> results = [];
        var tags = With(async (_, proceed) =>
        {
            await Task.Delay(reallyWaits ? 1 : 0);
            results.Add(await proceed());
            return results[^1];
        });

        object[] returned =
            [tags.CountByText("red"), await tags.CountByTextAsync("red"), await tags.FindByTextAsync("red"), tags.FindById(2)];
        tags.DeleteByText("blue");
        await tags.DeleteByTextAsync("blue");
        await tags.RemoveByTextAsync("red");

        Assert.That(returned, Is.EqualTo(new object[] { 1, 1, Red, null }));
        Assert.That(results, Is.EqualTo(new object[] { 1, 1, Red, null, null, null, null }));
        Assert.That(Commands.Named("delete"), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task A_stream_passes_through_an_interceptor_that_can_wrap_it([Values] bool reallyWaits)
    {
        var tags = With(async (_, proceed) =>
        {
            await Task.Delay(reallyWaits ? 1 : 0);
            return ((IAsyncEnumerable<Tag>)await proceed()).Select(tag => tag with { Text = "wrapped" });
        });

        Assert.That(await tags.StreamByText("red").ToListAsync(), Is.EqualTo(new[] { new Tag(1, "wrapped") }));
    }

    [Test]
    public async Task The_call_names_the_repository_the_method_and_the_arguments()
    {
        List<RepositoryCall> seen = [];
        var tags = With((call, proceed) =>
        {
            seen.Add(call);
            return proceed();
        });

        tags.Save(Red);
        await tags.ExistsByIdAsync(1);
        tags.CountRed();

        Assert.That(seen.Select(call => call.Repository), Has.All.EqualTo(typeof(IShapes)));
        Assert.That(seen.Select(call => call.Method.Name), Is.EqualTo(new[] { "Save", "ExistsByIdAsync", "CountRed", "CountByText" }));
        Assert.That(seen.Select(call => call.Arguments), Is.EqualTo(new object[][] { [Red], [1, CancellationToken.None], [], ["red"] }));
    }

    [Test]
    public async Task An_interceptor_can_answer_without_the_server()
    {
        var tags = With((_, _) => new(7));

        Assert.That((tags.CountByText("red"), await tags.CountByTextAsync("red")), Is.EqualTo((7, 7)));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void An_answer_of_the_wrong_type_is_an_error_that_names_the_method([Values(null, "seven")] object answer)
    {
        var tags = With((_, _) => new(answer));

        Assert.That(() => tags.CountByText("red"), Throws.InvalidOperationException.With.Message.Contains("CountByText"));
        Assert.That(() => tags.CountByTextAsync("red"), Throws.InvalidOperationException.With.Message.Contains("CountByTextAsync"));
    }

    [Test]
    public async Task An_interceptor_sees_translated_errors_and_can_try_again([Values] bool blocking)
    {
        var tags = With(async (_, proceed) =>
        {
            try
            {
                return await proceed();
            }
            catch (DuplicateKeyException)
            {
                await Database.GetCollection<MongoDB.Bson.BsonDocument>("tag").DeleteManyAsync("{}");
                return await proceed();
            }
        });

        var inserted = blocking ? tags.Insert(new Tag(1, "blue")) : await tags.InsertAsync(new Tag(1, "blue"));

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert", "delete", "insert" }));
        Assert.That(tags.FindAll(), Is.EqualTo(new[] { inserted }));
    }

    [Test]
    public void An_interceptors_exception_arrives_unwrapped_and_in_the_task_of_an_async_method()
    {
        var tags = With((_, _) => throw new UnauthorizedAccessException());

        var task = tags.DeleteAllAsync();

        Assert.That(() => task, Throws.TypeOf<UnauthorizedAccessException>());
        Assert.That(() => tags.DeleteAll(), Throws.TypeOf<UnauthorizedAccessException>());
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void Interceptors_nest_in_the_order_added_and_take_services_of_the_scope()
    {
        using var container = new ServiceCollection()
            .AddScoped<Journal>()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<ITags>()
                .AddInterceptor<Outer>().AddInterceptor<Inner>())
            .BuildServiceProvider(new ServiceProviderOptions { ValidateScopes = true, ValidateOnBuild = true });
        using var scope = container.CreateScope();

        scope.ServiceProvider.GetRequiredService<ITags>().Count();

        Assert.That(scope.ServiceProvider.GetRequiredService<Journal>(), Is.EqualTo(new[] { "Outer(", "Inner(", ")Inner", ")Outer" }));
    }

    [Test]
    public void An_interceptor_that_the_container_has_is_taken_from_there()
    {
        using var container = new ServiceCollection()
            .AddSingleton(new Delegating((_, _) => new(7L)))
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<ITags>().AddInterceptor<Delegating>())
            .BuildServiceProvider();

        Assert.That(container.GetRequiredService<ITags>().Count(), Is.EqualTo(7));
    }

    [Test]
    public void The_members_of_object_are_not_intercepted()
    {
        var tags = With((_, _) => throw new UnauthorizedAccessException());

        Assert.That(new HashSet<IShapes> { tags, tags }, Has.Count.EqualTo(1));
        Assert.That(tags.ToString(), Does.Contain(nameof(IShapes)));
    }

    private IShapes With(Around around) => new ServiceCollection()
        .AddSingleton(around)
        .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IShapes>().AddInterceptor<Delegating>())
        .BuildServiceProvider()
        .GetRequiredService<IShapes>();

    private sealed class Delegating(Around around) : IRepositoryInterceptor
    {
        public ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed) => around(call, proceed);
    }

    private class Outer(Journal journal) : IRepositoryInterceptor
    {
        public async ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed)
        {
            journal.Add($"{GetType().Name}(");
            var result = await proceed();
            journal.Add($"){GetType().Name}");
            return result;
        }
    }

    private sealed class Inner(Journal journal) : Outer(journal);
}
