using System.Collections;
using System.Reflection;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>Holds the typed calls of <c>Map</c> to the library's attributes, so that a new attribute or option needs a call too.</summary>
public class CounterpartTests
{
    private const AttributeTargets OnData = AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Property
        | AttributeTargets.Field | AttributeTargets.Constructor;

    private static IEnumerable<Type> Attributes => typeof(IdAttribute).Assembly.GetExportedTypes()
        .Where(type => type.IsAssignableTo(typeof(Attribute)) && !type.IsAbstract)
        .Where(type => (type.GetCustomAttribute<AttributeUsageAttribute>().ValidOn & OnData) != 0
            || type == typeof(AfterDomainEventsPublicationAttribute));

    [TestCaseSource(nameof(Attributes))]
    public void A_typed_call_gives_the_attribute_with_each_of_its_options(Type attribute)
    {
        var annotations = new Annotations();
        CallEverything(new(annotations));

        var given = typeof(Thing).GetMembers().SelectMany(member => annotations.AddedTo(typeof(Thing), member))
            .Concat(annotations.Of(typeof(Thing))).Where(attribute.IsInstanceOfType).ToList();

        Assert.That(given, Is.Not.Empty);
        var options = attribute.GetProperties().Where(option => option.Name != nameof(Attribute.TypeId));
        Assert.That(options.Where(option => !given.Exists(one => IsSet(option, one))).Select(option => option.Name), Is.Empty);
    }

    [Test]
    public void A_call_that_cannot_work_is_refused_with_its_cure()
    {
        AssertRefused(map => map.Index(one => new { one.A, one.B }), "Then");
        AssertRefused(map => map.Index(one => one.A, index => index.Then(one => one.B).ExpireAfter(TimeSpan.Zero)), "only with one key");
        AssertRefused(map => map.Index(one => one.A, index => index.ExpireAfter(TimeSpan.FromSeconds(-1))), "whole seconds");
        AssertRefused(map => map.Index(one => one.A, index => index.ExpireAfter(TimeSpan.FromMilliseconds(5))), "whole seconds");
        AssertRefused(map => map.Index(one => one.A.Length), "index on A.Length");
        AssertRefused(map => map.Index(one => one.A, index => index.PartialFilter(one => one.B != null)), "call Sparse");
        AssertRefused(map => map.Index(one => one.A, index => index.PartialFilter(one => one.GetHashCode() == 1)), "PartialFilter");
        AssertRefused(map => map.Index(one => one.A, index => index.PartialFilter(one => one.B == "b").Sparse()), "sparse and partial");
        AssertRefused(map => map.CreatedBy(one => one.A.Length), "a Map call for that class");
        AssertRefused(map => map.Id(map.Member("_key")), "no member '_key'");
        AssertRefused(map => map.Parameter("key", null), "parameter 'key'");
        AssertRefused(map => map.PersistenceConstructor("Make"), "no static method Make()");
        AssertRefused(map => map.AfterDomainEventsPublication("Equals"), "Equals");
        AssertRefused(map => map.Transient(one => one.A).TenantId(one => one.A), "marks nothing");
        AssertRefused(map => map.Transient(one => one.A).Index(one => one.A), "not stored");
        AssertRefused(map => map.AfterDomainEventsPublication(one => one.Clear()), "nothing is published");
    }

    private static void AssertRefused(Action<EntityBuilder<Thing>> configure, string cure) => Assert.That(
        () => new Mapper(mongo => mongo.Strict().Map<Thing>(map => configure(map.ToCollection()))),
        Throws.Exception.With.Message.Contains(cure));

    // Every value differs from the option's default.
    private static void CallEverything(EntityBuilder<Thing> map) => map
        .ToCollection("things").TypeAlias("thing").TrackChanges().Language("spanish").AcceptWarning(WarningKind.UnstoredState)
        .PersistenceConstructor().Id(one => one.A).Field(one => one.A, "a").FormerName(one => one.A, "b").Transient(one => one.A)
        .DBRef(one => one.A).DocumentReference(one => one.A).Version(one => one.A).ServerManaged(one => one.A)
        .CreatedDate(one => one.A).LastModifiedDate(one => one.A).CreatedBy(one => one.A).LastModifiedBy(one => one.A)
        .TenantId(one => one.A).SoftDelete(one => one.A).ShardKey(one => one.A).TextScore(one => one.A).IgnoreIndexes(one => one.A)
        .DomainEvents(one => one.A).AfterDomainEventsPublication(one => one.Clear()).Sequence(one => one.A, "numbers")
        .TextIndex(one => one.A, 3).GeoSpatialIndex(one => one.A, GeoIndexKind.Flat, "flat")
        .Index(one => one.A, index => AllOptions(index).ExpireAfter(TimeSpan.FromHours(1)))
        .Index(one => one.A, index => AllOptions(index).Then(one => one.B));

    private static IndexBuilder<Thing> AllOptions(IndexBuilder<Thing> index) =>
        index.Descending().Name("n").Unique().Sparse().PartialFilter("{}").Collation(new Collation("fr"));

    private static bool IsSet(PropertyInfo option, Attribute given)
    {
        var parameters = given.GetType().GetConstructors().Single().GetParameters();
        var blank = Activator.CreateInstance(given.GetType(), parameters.Select(Blank).ToArray());
        return option.GetValue(given) is ICollection list ? list.Count > 0 : !Equals(option.GetValue(given), option.GetValue(blank));

        static object Blank(ParameterInfo parameter) =>
            parameter.ParameterType.IsValueType ? Activator.CreateInstance(parameter.ParameterType) : null;
    }

    public class Thing
    {
        public int Id { get; set; }

        public string A { get; set; }

        public string B { get; set; }

        public void Clear() => A = null;
    }
}
