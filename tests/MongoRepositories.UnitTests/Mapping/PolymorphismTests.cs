using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Mapping;

public class PolymorphismTests
{
    private static readonly Mapper Map = Mapper.Default;

    private interface IPet;

    [TestCase("Dog", typeof(Dog))]
    [TestCase("com.acme.Dog", typeof(Dog))]
    [TestCase("com.acme.Zoo$Dog", typeof(Dog))]
    [TestCase("cat", typeof(Cat))]
    [TestCase("com.acme.Cat", typeof(Cat))]
    [TestCase("com.acme.HotDog", typeof(Animal))]
    [TestCase("System.IO.FileInfo, System.Runtime", typeof(Animal))]
    [TestCase("Car", typeof(Animal))]
    public void A_marker_chooses_among_the_known_subtypes_only(string marker, Type expected) =>
        Assert.That(Map.Read<Animal>($"{{ _class: '{marker}', name: 'n' }}"), Is.TypeOf(expected).And.Property("Name").EqualTo("n"));

    [Test]
    public void Interface_members_keep_the_type_of_each_value() => Assert.That(
        Map.Stores(
            new Box<IPet[]>([new Dog { Tricks = 1 }, new Fish(2), null]),
            "{ v: [{ tricks: 1, _class: 'Dog' }, { fins: 2, _class: 'Fish' }, null] }").V[1],
        Is.EqualTo(new Fish(2)));

    [TestCase("{ v: {} }")]
    [TestCase("{ v: { _class: 'Hamster' } }")]
    [TestCase("{ v: { _class: 5 } }")]
    public void An_abstract_type_needs_a_known_marker(string stored) =>
        Assert.That(Map.ReadError<Box<IPet>>(stored), Does.Contain("'_class' names none"));

    [Test]
    public void A_subtype_that_is_marked_in_the_other_usual_element_is_an_error()
    {
        Assert.That(Map.ReadError<Animal>("{ _t: 'Dog', tricks: 1 }"), Does.Contain("TypeMarkerField = \"_t\""));
        Assert.That(Mapper.Driver.ReadError<Animal>("{ _class: 'Dog' }"), Does.Contain("TypeMarkerField = \"_class\""));
        Assert.That(new Mapper(MappingConventions.Default with { TypeMarkerField = "_t" }).Read<Animal>("{ _t: 'Dog' }"), Is.TypeOf<Dog>());
    }

    [Test]
    public void A_subtype_that_could_not_be_read_back_is_not_written_until_it_is_mapped()
    {
        var knowing = new Mapper(builder => builder.Map<Tagged<int>>(tagged => tagged.TypeAlias("tagged")));

        Assert.That(Map.WriteError<Animal>(new Tagged<int>()), Does.Contain("Map<Tagged<int>>"));
        knowing.Stores<Animal>(new Tagged<int> { Tag = 1 }, "{ tag: 1, _class: 'tagged' }");
    }

    [Test]
    public void Two_subtypes_cannot_have_one_marker()
    {
        Assert.That(Map.Refusal<Clash>(), Does.Contain("same type marker 'twin'"));
        Assert.That(Map.Refusal<FirstTwin>(), Does.Contain("same type marker 'twin'"));
    }

    [TestCase("{ tricks: 1, colour: 'red', _class: 'com.acme.Dog' }")]
    [TestCase("{ wheel: true, _class: 'com.acme.Hamster' }")]
    [TestCase("{ _class: 'com.acme.Animal' }")]
    public void Extra_elements_keep_another_programs_marker(string stored) => Map.Stores(Map.Read<Animal>(stored), stored);

    [Test]
    public void Extra_elements_that_are_copied_to_another_class_do_not_change_its_type() => Map.Stores<Animal>(
        new Cat { Rest = Map.Read<Animal>("{ a: 1, _class: 'com.acme.Dog' }").Rest }, "{ _class: 'cat', a: 1 }");

    [Test]
    public void A_hierarchy_with_the_drivers_attributes_keeps_the_drivers_marker() =>
        Map.Stores<Vehicle>(new Car(4), "{ seats: 4, _t: ['Vehicle', 'car'] }");

    private class Animal
    {
        public string Name { get; set; }
        [BsonExtraElements] public BsonDocument Rest { get; set; }
    }

    private sealed class Dog : Animal, IPet
    {
        public int Tricks { get; set; }
    }

    [TypeAlias("cat")]
    private sealed class Cat : Animal;

    private sealed class Tagged<T> : Animal
    {
        public T Tag { get; set; }
    }

    private readonly record struct Fish(int Fins) : IPet;

    [Document("clash")]
    private abstract record Clash;

    [TypeAlias("twin")]
    private sealed record FirstTwin : Clash;

    [TypeAlias("twin")]
    private sealed record SecondTwin : Clash;

    [BsonDiscriminator(RootClass = true), BsonKnownTypes(typeof(Car))]
    private record Vehicle;

    [BsonDiscriminator("car")]
    private sealed record Car(int Seats) : Vehicle;
}
