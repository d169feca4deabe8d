using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Values;

public class ConvertedEntityTests : DatabaseTest
{
    public sealed record Person(string Id, string First, [Field("surname")] string Last, [Version] long Version = 0);
    public sealed record Desk(int Id, Person User);

    public interface IPeople : IMongoRepository<Person, string>
    {
        List<Person> FindByLast(string last);

        [Query("{ 'names.0': ?0 }")]
        [QueryOptions(AllowUnmappedFields = true)]
        List<Person> WithFirst(string first);
    }

    public interface IByUnknownField : IMongoRepository<Person, string>
    {
        List<Person> FindByFirst(string first);
    }

    private IPeople People => Factory(Write).Create<IPeople>();

    [Test]
    public void The_id_and_the_version_are_added_to_the_converters_document()
    {
        var saved = People.Save(new(null, "Ann", "Lee"));
        var changed = People.Save(People.FindById(saved.Id) with { First = "Bo" });

        AssertStored("person", $"{{ _id: ObjectId('{saved.Id}'), names: ['Bo'], surname: 'Lee', version: NumberLong({changed.Version}) }}");
        Assert.Throws<OptimisticLockingException>(() => People.Save(saved));
    }

    [Test]
    public void A_converter_may_write_the_id_itself()
    {
        var people = Factory(person => Write(person).Add("_id", person.Id)).Create<IPeople>();

        var changed = people.Save(people.Save(new(null, "Ann", "Lee")) with { First = "Bo" });

        Assert.That(people.FindById(changed.Id), Is.EqualTo(changed));
        Assert.That(Stored("person").Single()["_id"].AsString, Is.EqualTo(changed.Id));
    }

    [Test]
    public async Task Named_properties_and_stored_names_can_be_queried()
    {
        var saved = People.SaveAll([new(null, "Ann", "Lee"), new(null, "Bo", "Ek")]);

        Assert.That(People.FindByLast("Lee"), Is.EqualTo([saved[0]]));
        Assert.That(People.WithFirst("Bo"), Is.EqualTo([saved[1]]));
        Assert.That(People.FindAll(Sort.By("Last")), Is.EqualTo([saved[1], saved[0]]));
        Assert.That(Factory(Write).Template.AsQueryable<Person>().Single(person => person.Last == "Ek"), Is.EqualTo(saved[1]));
        Assert.That(People.Patch(saved[0].Id, new { Last = "Wu" }).Last, Is.EqualTo("Wu"));
        Assert.That((await Factory(Write).Template.CheckAsync<Person>()).Findings, Is.Empty);
    }

    [Test]
    public void Any_other_property_is_refused()
    {
        Assert.That(() => Factory(Write).Create<IByUnknownField>(), Throws.Exception.With.Message.Contains("A converter writes Person"));
        Assert.That(() => People.FindAll(Sort.By("First")), Throws.Exception.With.Message.Contains("A converter writes Person"));
        Assert.Throws<MongoDB.Driver.Linq.ExpressionNotSupportedException>(() => People.FindAll(person => person.First == "Ann"));
        Assert.Throws<ArgumentException>(() => People.FindAll(Example.Of(new Person(null, "Ann", null))));
    }

    [Test]
    public void A_converter_that_disagrees_with_a_named_property_stores_nothing()
    {
        var people = Factory(person => Write(person).Set("surname", person.Last.ToUpperInvariant())).Create<IPeople>();

        Assert.That(() => people.Save(new(null, "Ann", "Lee")), Throws.TypeOf<MappingException>().With.Message.Contains("Person.Last"));
        Assert.That(Stored("person"), Is.Empty);
    }

    [Test]
    public void Safe_defaults_ask_for_consent_to_replace_the_document() => Assert.That(
        () => Safe(_ => { }).Create<IPeople>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("ReplacedDocument)], or call AcceptWarning in Map<T>"));

    [Test]
    public void With_that_consent_a_save_replaces_the_document()
    {
        Store("person", "{ _id: 'a', names: ['Ann'], surname: 'Lee', version: NumberLong(1), other: 1 }");
        var people = Safe(person => person.AcceptWarning(WarningKind.ReplacedDocument)).Create<IPeople>();

        people.Save(people.FindByLast("Lee").Single() with { First = "Bo" });

        AssertStored("person", "{ _id: 'a', names: ['Bo'], surname: 'Lee', version: NumberLong(2) }");
    }

    [Test]
    public void Tracking_changes_is_refused() => Assert.That(
        () => Safe(person => person.AcceptWarning(WarningKind.ReplacedDocument).TrackChanges()).Create<IPeople>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("send only changes"));

    [Test]
    public void An_embedded_class_with_a_converter_is_written_whole_while_its_owner_keeps_unknown_elements()
    {
        Store("desk", "{ _id: 1, user: { names: ['Ann'], surname: 'Lee', cleared: 1 }, other: 1 }");
        var desks = Safe(_ => { }).Create<IMongoRepository<Desk, int>>();

        desks.Save(desks.FindById(1));

        AssertStored("desk", "{ _id: 1, user: { names: ['Ann'], surname: 'Lee' }, other: 1 }");
    }

    private static BsonDocument Write(Person person) => new() { { "names", new BsonArray { person.First } }, { "surname", person.Last } };

    private static Person Read(BsonDocument document) => new(null, document["names"][0].AsString, document["surname"].AsString);

    private MongoRepositoryFactory Factory(Func<Person, BsonDocument> write) => new(Database, mongo => mongo.AddConverter(write, Read));

    private MongoRepositoryFactory Safe(Action<EntityBuilder<Person>> map) =>
        new(Database, mongo => mongo.UseSafeDefaults().AddConverter<Person, BsonDocument>(Write, Read).Map(map));
}
