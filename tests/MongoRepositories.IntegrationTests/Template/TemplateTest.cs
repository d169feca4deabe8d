using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace MongoRepositories.IntegrationTests.Template;

public enum Grade { Low, High }

public class Shelf
{
    public int Id { get; set; }
    public string Name { get; set; }
}

public class Item
{
    public string Id { get; set; }
    [Field("n")] public string Name { get; set; }
    public string Owner { get; set; } = "us";
    public int Stock { get; set; }
    public Grade Grade { get; set; }
    public List<string> Tags { get; set; } = [];
    [DocumentReference] public Shelf Shelf { get; set; }
    [Version] public int Version { get; set; }
    [LastModifiedDate] public DateTime? Changed { get; set; }
}

/// <summary>Items a, b and c, and one of another owner that a query filter hides. The blocking run calls the twins.</summary>
public abstract class TemplateTest(TwinTest.Calls calls) : TwinTest(calls)
{
    protected const string TextId = "0123456789abcdef01234567";

    private readonly Calls _calls = calls;

    protected IMongoTemplate Template { get; private set; }

    [SetUp]
    public void Arrange()
    {
        Store("shelf", "{ _id: 1, name: 'top' }");
        Store(
            "item",
            $"{{ _id: '{TextId}', n: 'a', owner: 'us', stock: 1, grade: 'Low', tags: ['x', 'y'], shelf: 1, version: 1 }}",
            "{ _id: 'b', n: 'b', owner: 'us', stock: 2, grade: 'High', tags: ['y'], version: 1 }",
            "{ _id: 'c', n: 'c', owner: 'us', stock: 3, grade: 'High', version: 1 }",
            "{ _id: 'h', n: 'hidden', owner: 'them', stock: 9, grade: 'High', tags: ['z'], version: 1 }");
        Template = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Item>(_ => item => item.Owner == "us")).Template;
        if (_calls == Calls.Blocking)
        {
            var proxy = DispatchProxy.Create<IMongoTemplate, ToTwins>();
            (proxy as ToTwins).Target = Template;
            Template = proxy;
        }
    }

    protected static string Names(IEnumerable<Item> items) => string.Concat(items.Select(item => item.Name));

    protected string StoredStocks() =>
        string.Join(' ', Stored("item").Select(item => $"{item["n"]}{item["stock"]}").Order(StringComparer.Ordinal));

    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    private class ToTwins : DispatchProxy
    {
        public IMongoTemplate Target { get; set; }

        protected override object Invoke(MethodInfo targetMethod, object[] args)
        {
            // These twins have other types, and tests of their own.
            if (!targetMethod.Name.EndsWith("Async", StringComparison.Ordinal) || targetMethod.Name is "StreamAsync" or "ExecuteAsync")
            {
                return targetMethod.Invoke(Target, BindingFlags.DoNotWrapExceptions, null, args, null);
            }

            var generics = targetMethod.GetGenericArguments();
            var twin = typeof(MongoTemplateExtensions).GetMethods()
                .Where(method => method.Name + "Async" == targetMethod.Name && method.GetGenericArguments().Length == generics.Length)
                .Select(method => generics.Length == 0 ? method : method.MakeGenericMethod(generics))
                .Single(method => method.GetParameters()[1..].Select(one => one.ParameterType)
                    .SequenceEqual(targetMethod.GetParameters()[..^1].Select(one => one.ParameterType)));
            var result = twin.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Target, .. args[..^1]], null);
            return twin.ReturnType == typeof(void)
                ? Task.CompletedTask
                : typeof(Task).GetMethod(nameof(Task.FromResult)).MakeGenericMethod(twin.ReturnType).Invoke(null, [result]);
        }
    }
}
