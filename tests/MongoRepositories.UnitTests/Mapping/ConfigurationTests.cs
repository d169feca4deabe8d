using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.UnitTests.Mapping;

public class ConfigurationTests
{
    private enum Size { Small, Large }

    [TestCase(NamingStyle.CamelCase, "{ _id: 1, itemTitle: 'a', isbn: 'b', Kept_As: 'c' }", "invoiceItem")]
    [TestCase(NamingStyle.PascalCase, "{ _id: 1, ItemTitle: 'a', ISBN: 'b', Kept_As: 'c' }", "InvoiceItem")]
    [TestCase(NamingStyle.AsDeclared, "{ _id: 1, ItemTitle: 'a', ISBN: 'b', Kept_As: 'c' }", "InvoiceItem")]
    [TestCase(NamingStyle.SnakeCase, "{ _id: 1, item_title: 'a', isbn: 'b', Kept_As: 'c' }", "invoice_item")]
    [SetCulture("tr-TR")]
    public void A_naming_style_spells_elements_and_collections(NamingStyle style, string stored, string collection)
    {
        var map = new Mapper(MappingConventions.Default with { FieldNaming = style, CollectionNaming = style });

        map.Stores(new InvoiceItem(1, "a", "b", "c"), stored);
        Assert.That(map.Template.GetCollectionName<InvoiceItem>(), Is.EqualTo(collection));
    }

    [Test]
    public void Nulls_and_enum_numbers_can_be_written()
    {
        var map = new Mapper(MappingConventions.Default with { WriteNulls = true, Enums = EnumStorage.Number });

        map.Stores(new Box<Size?>(null), "{ v: null }");
        map.Stores(new Box<Dictionary<Size, Size?[]>>(new() { [Size.Large] = [Size.Large] }), "{ v: { Large: [1] } }");
        Assert.That(map.Read<Box<Size>>("{ v: 'large' }").V, Is.EqualTo(Size.Large));
    }

    [Test]
    public void Map_wins_over_attributes_and_holds_for_subclasses()
    {
        var map = new Mapper(builder => builder.Map<Foreign>(foreign => foreign
            .ToCollection("others").Id(one => one.Key).Field(one => one.Name, "n").Field(one => one.Back, "b").Transient(one => one.Cache)
            .Annotate(one => one.Size, new BsonRepresentationAttribute(BsonType.Int32)).Annotate("_hidden", new FieldAttribute("h"))));

        map.Stores(new ForeignChild { Key = 2, Id = 1, Name = "a", Cache = "c", Back = "z" },
            "{ _id: 2, h: 9, id: 1, n: 'a', b: 'z', size: 0, _class: 'ForeignChild' }");
        Assert.That(map.Template.GetCollectionName<ForeignChild>(), Is.EqualTo("others"));
    }

    [Test]
    public void Map_refuses_a_member_that_the_class_does_not_have() => Assert.That(
        () => new Mapper(builder => builder.Map<Foreign>(foreign => foreign.Field(one => one.Name.Length, "n"))),
        Throws.ArgumentException.With.Message.Contain("Name.Length"));

    [Test]
    public void A_converter_applies_wherever_its_type_is()
    {
        var map = new Mapper(builder => builder.AddConverter<Sku, string>(sku => sku.Text, text => new(text)));
        const string Hex = "0123456789abcdef01234567";

        map.Stores(
            new Stock(new(Hex), new(Hex), [new("a"), null], new() { [new("k")] = new("v") }, new Sku("o")),
            $"{{ _id: ObjectId('{Hex}'), maybe: '{Hex}', many: ['a', null], byKey: {{ k: 'v' }}, any: 'o' }}");
    }

    [Test]
    public void A_converter_may_store_a_class_as_another_class_or_as_itself()
    {
        var map = new Mapper(builder => builder
            .AddConverter<Version, Box<int>>(version => new(version.Major), box => new(box.V, 0))
            .AddConverter<string, string>(text => text.Trim(), text => text));

        map.Stores(new Box<Version>(new(3, 0)), "{ v: { v: 3 } }");
        map.Stores(new Box<string[]>([" a ", null]), "{ v: ['a', null] }");
    }

    [Test]
    public void A_serializer_holds_for_its_own_registration_alone()
    {
        var map = new Mapper(builder => builder.AddSerializer(new GuidSerializer(BsonType.String)));
        var box = new Box<Dictionary<Guid, Guid?>>(new() { [Guid.Empty] = Guid.Empty });

        map.Stores(box, $"{{ v: {{ '{Guid.Empty}': '{Guid.Empty}' }} }}");
        Assert.That(Mapper.Default.Write(box)["v"][0].BsonType, Is.EqualTo(BsonType.Binary));
    }

    [Test]
    public void Serializers_that_were_registered_with_the_driver_are_used()
    {
        BsonSerializer.RegisterSerializer(new CodeSerializer());
        BsonSerializer.RegisterSerializer(
            new DictionaryInterfaceImplementerSerializer<Dictionary<Code, int>>(DictionaryRepresentation.ArrayOfArrays));

        new Mapper().Stores(new Box<List<Code>>([new(5), null]), "{ v: [5, null] }");
        new Mapper().Stores(new Box<Dictionary<Code, int>>(new() { [new(5)] = 1 }), "{ v: [[5, 1]] }");
    }

    [Test]
    public void The_default_conventions_leave_the_driver_free_to_map_the_same_classes()
    {
        var value = new Untouched(new(1), [new(2)], (new(3), 4), new UntouchedChild(5), new() { ["k"] = new(6) });
        new Mapper().Read<Untouched>(new Mapper().Bytes(value));

        var classes = BsonClassMap.GetRegisteredClassMaps().Select(map => map.ClassType.Name);
        Assert.That(classes, Has.None.StartsWith(nameof(Untouched)));
        BsonClassMap.RegisterClassMap<UntouchedPart>(map => map.MapMember(part => part.Number).SetElementName("nr"));
        Assert.That(new UntouchedPart(1).ToBsonDocument(), Is.EqualTo(new BsonDocument("nr", 1)));
        Assert.That(new UntouchedChild(1).ToBsonDocument(), Is.EqualTo(new BsonDocument("Number", 1)));
        Assert.That(new Box<Size>(Size.Large).ToBsonDocument(), Is.EqualTo(new BsonDocument("V", 1)));
    }

    [Test]
    public void Threads_may_map_the_same_types_at_once()
    {
        var map = new Mapper();

        var written = Enumerable.Range(0, 16).AsParallel().Select(_ => map.Write(new Box<InvoiceItem>(new(1, "a", null, null)))).ToList();

        Assert.That(written, Has.All.EqualTo(BsonDocument.Parse("{ v: { _id: 1, itemTitle: 'a' } }")));
    }

    private sealed record InvoiceItem(int Id, string ItemTitle, string ISBN, [Field("Kept_As")] string Named);

    private class Foreign
    {
        private readonly int _hidden = 9;

        public int Id { get; set; }
        public int Key { get; set; }
        [Field("title")] public string Name { get; set; }
        [Transient] public string Back { get; set; }
        public string Cache { get; set; }
        public Size Size { get; set; }
        public int Twice => _hidden * 2;
    }

    private sealed class ForeignChild : Foreign;

    private readonly record struct Sku(string Text);

    private sealed record Stock(Sku Id, Sku? Maybe, Sku?[] Many, Dictionary<Sku, Sku> ByKey, object Any);

    private sealed record Code(int Number);

    private sealed class CodeSerializer : SerializerBase<Code>
    {
        public override Code Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args) =>
            new(context.Reader.ReadInt32());

        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, Code value) =>
            context.Writer.WriteInt32(value.Number);
    }

    private interface IUntouched;

    private sealed record Untouched(
        [property: BsonElement("p")] UntouchedPart Part,
        List<UntouchedPart> Parts,
        (UntouchedPart, int) Pair,
        IUntouched Any,
        [property: BsonDictionaryOptions(DictionaryRepresentation.ArrayOfDocuments)] Dictionary<string, UntouchedPart> ByName);

    private sealed record UntouchedPart(int Number);

    private sealed record UntouchedChild(int Number) : IUntouched;
}
