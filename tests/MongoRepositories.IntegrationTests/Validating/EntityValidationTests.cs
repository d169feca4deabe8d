using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Listeners;
using MongoRepositories.IntegrationTests.Updates;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace MongoRepositories.IntegrationTests.Validating;

public sealed class EntityValidationTests(Way way) : BothWaysTest(way)
{
    private static readonly Line Good = new("a", 1), Bad = new("a", 0);

    private IMongoRepository<Cart, string> Carts => Twin(Repository<Cart, string>(mongo => mongo.UseValidation()));

    private IMongoTemplate Template => Twin(Factory(mongo => mongo.UseValidation()).Template);

    [Test]
    public void Every_write_of_an_entity_is_checked_before_anything_is_sent()
    {
        var (carts, template, good, bad) = (Carts, Template, new Cart(), new Cart { Owner = null });
        Func<Task>[] ofOne =
        [
            () => carts.SaveAsync(bad), () => carts.InsertAsync(bad), () => carts.ReplaceAsync(bad),
            () => template.SaveAsync(bad), () => template.InsertAsync(bad), () => template.ReplaceAsync(bad),
        ];
        Func<Task>[] ofMany =
        [
            () => carts.SaveAllAsync([good, good, bad]), () => carts.InsertAllAsync([good, good, bad]),
            () => template.SaveAllAsync([good, good, bad]), () => template.InsertAllAsync([good, good, bad]),
            () => template.BulkWriteAsync<Cart>(
                [new InsertOneModel<Cart>(good), new DeleteManyModel<Cart>("{}"), new InsertOneModel<Cart>(bad)]),
        ];

        Assert.That(ofOne.Select(Failures), Has.All.EqualTo("Owner"));
        Assert.That(ofMany.Select(Failures), Has.All.EqualTo("2:Owner"));
        Assert.That(Commands.Names, Is.Empty);
        Assert.That((good.Id, bad.Id), Is.EqualTo(((string)null, (string)null)));
    }

    [Test]
    public async Task Nothing_is_checked_without_the_option()
    {
        var carts = Twin(Repository<Cart, string>());

        var saved = await carts.SaveAsync(new() { Owner = null });

        Assert.That((await carts.PatchAsync(saved.Id, new { Main = Bad })).Main, Is.EqualTo(Bad));
    }

    [Test]
    public void All_failures_are_reported_with_their_paths()
    {
        var first = new GiftCart
        {
            Main = Bad,
            Lines = [Good, null, Bad, new Bundle("", 1, 99)],
            ByShop = new() { ["a.b"] = [Bad] },
            Anything = new Dictionary<string, object> { ["k"] = new object[] { 1, Bad } },
            Stay = new(2, 1),
            Note = "too long",
        };

        Assert.That(Failures(() => Carts.SaveAllAsync([first, new(), new() { Owner = "" }])).Split(' '), Is.EquivalentTo(
        [
            "0:Main.Quantity", "0:Lines[2].Quantity", "0:Lines[3].Sku", "0:Lines[3].Parts", "0:ByShop[a.b][0].Quantity",
            "0:Anything[k][1].Quantity", "0:Stay", "0:Note", "2:Owner",
        ]));
    }

    [Test]
    public void A_collection_class_is_checked_by_its_own_rules_and_those_of_its_items()
    {
        var invalid = new Shelf { Lines = [Good, Bad], Tags = ["a", "a"], Stock = new() { ["a"] = -1 } };

        Assert.That(Failures(() => Template.SaveAsync(invalid)), Is.EqualTo("Lines[1].Quantity Lines Tags Stock"));
    }

    [Test]
    public async Task A_patch_that_replaces_a_collection_class_is_checked_by_its_rules()
    {
        var shelves = Twin(Repository<Shelf, string>(mongo => mongo.UseValidation()));
        var saved = await shelves.SaveAsync(new() { Lines = [Good], Tags = ["a"], Pair = (1, Good), Entry = new("a", Good) });

        Assert.That(Failures(() => shelves.PatchAsync(saved.Id, new { Tags = new Distinct<string> { "a", "a" } })), Is.EqualTo("Tags"));
    }

    [Test]
    public void A_number_that_overflows_the_type_of_its_range_is_out_of_range()
    {
        var shelves = Twin(Repository<Shelf, string>(mongo => mongo.UseValidation()));

        var error = Assert.ThrowsAsync<EntityValidationException>(() => shelves.SaveAsync(new() { Load = 1e20m }));

        Assert.That(error.Failures.Single().Message, Is.EqualTo("The field Load must be between 0 and 9."));
        Assert.That(Failures(() => shelves.PatchAsync("a", new { Load = -1e20m })), Is.EqualTo("Load"));
    }

    [Test]
    public void Objects_in_tuples_and_pairs_are_checked()
    {
        var invalid = new Shelf { Pair = (1, Bad), Entry = new("a", Bad), Groups = [("a", [Good, Bad])] };

        Assert.That(
            Failures(() => Template.SaveAsync(invalid)), Is.EqualTo("Pair[1].Quantity Entry[1].Quantity Groups[0][1][1].Quantity"));
    }

    [Test]
    public void The_exception_reads_like_any_validation_exception()
    {
        var error = Assert.CatchAsync<ValidationException>(() => Carts.SaveAsync(new() { Owner = null, Lines = [Bad] }));

        Assert.That(error.ValidationResult.MemberNames, Is.EqualTo(["Owner", "Lines[0].Quantity"]));
        Assert.That(error.Message, Does.StartWith("Cart is not valid").And.Contain("Owner: The Customer field is required."));
    }

    [Test]
    public void Rules_of_the_whole_object_get_services_and_may_rely_on_valid_members()
    {
        Services.AddSingleton(new Banned("eve"));

        Assert.That(Failures(() => Template.SaveAsync(new Account(1, "eve", 200))), Is.EqualTo("Age Name"));
        Assert.That(Failures(() => Template.SaveAsync(new Account(1, null, 1))), Is.EqualTo("Name"));
        Assert.That(Failures(() => Carts.SaveAsync(new() { Owner = "eve" })), Is.EqualTo("Owner"));
        Assert.That(Failures(() => Carts.PatchAsync("1", new { Owner = "eve" })), Is.EqualTo("Owner"));
        Assert.That(() => Factory(mongo => mongo.UseValidation()).Template.Save(new Account(1, "", 1)), Throws.TypeOf<FormatException>());
    }

    [Test]
    public async Task What_a_listener_makes_is_checked_and_stored_and_it_runs_once()
    {
        var hooks = new Hooks<Cart> { BeforeConvert = cart => cart with { Owner = cart.Owner == "x" ? null : cart.Owner + "!" } };
        Services.AddSingleton<IEntityListener<Cart>>(hooks);

        await Carts.SaveAsync(new() { Id = "1", Owner = null });
        await Template.BulkWriteAsync<Cart>(
        [
            new InsertOneModel<Cart>(new() { Id = "2", Owner = "b" }),
            new DeleteManyModel<Cart>("{ _id: 'none' }"),
            new InsertOneModel<Cart>(new() { Id = "3", Owner = "c" }),
        ]);

        Assert.That(Stored("cart").Select(cart => cart["owner"].AsString), Is.EqualTo(["!", "b!", "c!"]));
        Assert.That(Failures(() => Carts.SaveAsync(new() { Owner = "x" })), Is.EqualTo("Owner"));
    }

    [Test]
    public async Task Filled_members_references_and_unstored_members_do_not_fail_an_entity()
    {
        Services.AddSingleton<ITenantProvider<string>, UpdateParameterTests.ShipA>().AddSingleton<IAuditorProvider<string>, Ann>();

        var saved = await Template.SaveAsync(new Filled { Cart = new() { Id = "1", Owner = null } });

        Assert.That((saved.Ship, saved.Version), Is.EqualTo(("a", 1)));
        Assert.That(Failures(() => Template.SaveAsync(new Filled())), Is.EqualTo("Cart"));
        Assert.That(Failures(() => Template.SaveAsync(new Account(0, "a", 1))), Is.EqualTo("Id"));
    }

    [Test]
    public async Task An_invalid_batch_takes_no_number()
    {
        Assert.That(Failures(() => Template.InsertAllAsync<Invoice>([new(0, null, "a"), new(0, null, "")])), Is.EqualTo("1:Payer"));

        Assert.That(await Template.InsertAsync(new Invoice(0, null, "a")), Is.EqualTo(new Invoice(1, 1, "a")));
    }

    [Test]
    public void A_cycle_is_still_a_mapping_error()
    {
        var node = new Node();
        node.Children = [node, node];

        Assert.ThrowsAsync<MappingException>(() => Template.SaveAsync(node));
    }

    [Test]
    public void Wrappers_and_stored_fields_are_checked()
    {
        var template = Twin(Factory(mongo => mongo.UseValidation().UnwrapSingleValueTypes()).Template);

        Assert.That(Failures(() => template.SaveAsync(new Contact { Email = new("x") })).Split(' '), Is.EquivalentTo(
            ["Email.Value", "Lines", "_code"]));
    }

    [TestCase("""{"owner":null}""", "Owner")]
    [TestCase("""{"owner":"","main":{"quantity":0}}""", "Owner Main.Quantity")]
    [TestCase("""{"main":{"sku":null}}""", "Main.Sku")]
    [TestCase("""{"lines":[{"sku":"a","quantity":1},{"quantity":0}]}""", "Lines[1].Sku Lines[1].Quantity")]
    [TestCase("""{"byShop":{"a.b":[{"sku":"a"}],"c":null}}""", "ByShop[a.b][0].Quantity")]
    public void A_merge_patch_is_checked_for_what_it_sets_or_removes(string json, string paths)
    {
        Assert.That(Failures(() => Carts.PatchAsync("1", new MergePatch(JsonElement.Parse(json)))), Is.EqualTo(paths));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task A_patch_is_checked_for_its_own_members_alone()
    {
        Store("cart", "{ _id: '1', owner: '', password: 'a', stay: { from: 1, to: 2 } }");

        Assert.That(Failures(() => Carts.PatchAsync("1", new { Main = new { Quantity = 0 } })), Is.EqualTo("Main.Quantity"));
        Assert.That(Failures(() => Carts.PatchAsync("1", new { Main = new Bundle("a", 1, 99) })), Is.EqualTo("Main.Parts"));
        Assert.That(Failures(() => Carts.PatchAsync("1", new { Stay = new Stay(2, 1), Note = "too long" })), Is.EqualTo("Stay Note"));
        Assert.That(Failures(() => Carts.PatchAsync("1", JsonElement.Parse("""{"owner":" "}"""))), Is.EqualTo("Owner"));

        var patched = await Carts.PatchAsync("1", new { Owner = (string)null, Repeated = "b", Stay = new { From = 5 } });

        Assert.That((patched.Repeated, patched.Stay), Is.EqualTo(("b", new Stay(5, 2))));
        Assert.That(Failures(() => Carts.SaveAsync(patched)), Is.EqualTo("Owner Stay Repeated"));
    }

    private static string Failures(Func<Task> write) => string.Join(' ', Assert.ThrowsAsync<EntityValidationException>(() => write())
        .Failures.Select(failure => failure.Index is null ? failure.Path : $"{failure.Index}:{failure.Path}"));

    public record Line([Required] string? Sku, [Range(1, 9)] int Quantity);

    public sealed record Bundle(string Sku, int Quantity, [property: Range(1, 9)] int Parts) : Line(Sku, Quantity);

    [CustomValidation(typeof(Stay), nameof(Check))]
    public sealed record Stay(int From, int To)
    {
        public static ValidationResult Check(Stay stay) => stay.From <= stay.To ? null : new("It ends before it starts.");
    }

    public record Cart
    {
        [Required] public string Id { get; set; }
        [NotBanned, Required, Display(Name = "Customer")] public string? Owner { get; init; } = "ann";
        public Line Main { get; init; }
        public List<Line> Lines { get; init; }
        public ImmutableArray<Line> Unset { get; init; }
        public Dictionary<string, Line[]> ByShop { get; init; }
        public object Anything { get; init; }
        public Stay Stay { get; init; }
        public string Password { get; init; }
        [Compare(nameof(Password))] public string Repeated { get; init; }
    }

    public sealed record GiftCart : Cart
    {
        [StringLength(3)] public string Note { get; init; }
    }

    public sealed record Banned(string Name);

    public sealed record Account([Range(1, 9)] int Id, [Required(AllowEmptyStrings = true)] string Name, [Range(0, 150)] int Age)
        : IValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
        {
            if (Name.Length == 0)
            {
                throw new FormatException();
            }

            return Name == validationContext.GetService<Banned>()?.Name ? [new("It is banned.", [nameof(Name)])] : [];
        }
    }

    public sealed class Shelf
    {
        public string Id { get; set; }
        public Distinct<Line> Lines { get; set; }
        public Distinct<string> Tags { get; set; }
        public Stock Stock { get; set; }
        [Range(0, 9)] public decimal Load { get; set; }
        public (int, Line)? Pair { get; set; }
        public KeyValuePair<string, Line> Entry { get; set; }
        public List<(string, Line[])> Groups { get; set; }
    }

    public sealed class Distinct<T> : List<T>, IValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
            this.DistinctBy(item => item is Line line ? line.Sku : (object)item).Count() < Count ? [new("An item is repeated.")] : [];
    }

    [CustomValidation(typeof(Stock), nameof(Check))]
    public sealed class Stock : Dictionary<string, int>
    {
        public static ValidationResult Check(Stock stock) => stock.Values.All(count => count >= 0) ? null : new("A count is negative.");
    }

    public sealed class Filled
    {
        [Required] public string Id { get; set; }
        [Required, TenantId] public string Ship { get; set; }
        [Range(1, 9), Version] public int Version { get; set; }
        [Required, CreatedDate] public DateTime? Created { get; set; }
        [Required, LastModifiedDate] public DateTime? Changed { get; set; }
        [Required, CreatedBy] public string Author { get; set; }
        [Required, DocumentReference] public Cart Cart { get; set; }
        [Required, Transient] public string Typed { get; set; }
    }

    public sealed record Invoice([Sequence, Range(1, 9)] int Id, [Sequence("number"), Required] long? Number, [Required] string Payer);

    public sealed class Ann : IAuditorProvider<string>
    {
        public string GetCurrentAuditor() => "ann";
    }

    public sealed class Node
    {
        public int Id { get; set; }
        public List<Node> Children { get; set; }
    }

    public sealed record Email([EmailAddress] string Value);

    public sealed class Contact
    {
        [Field("lines")] private readonly List<Line> _all = [];
        [Field("code"), MinLength(2)] private readonly string _code = "a";

        public int Id { get; set; }
        public Email Email { get; set; }
        [MinLength(1)] public IReadOnlyList<Line> Lines => _all;

        public override string ToString() => _code;
    }

    [AttributeUsage(AttributeTargets.Property)]
    public sealed class NotBannedAttribute : ValidationAttribute
    {
        protected override ValidationResult IsValid(object value, ValidationContext validationContext) =>
            value.Equals(validationContext.GetService<Banned>()?.Name) ? new("It is banned.") : null;
    }
}
